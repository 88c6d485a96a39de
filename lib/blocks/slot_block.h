// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/io_signature.h>
#include <gnuradio/tuckercb/link_block.h>

#include <atomic>
#include <utility>

namespace gr::tuckercb
{

/// Consecutive slots, of which only the first can carry tags.
struct slot_run {
    /// The first slot's place in the stream.
    std::uint64_t first;
    std::size_t slots;
    gr_vector_const_void_star inputs;
    gr_vector_void_star outputs;

    template <typename Value>
    const Value* input(std::size_t port) const
    {
        return static_cast<const Value*>(inputs[port]);
    }

    /// Null for an optional port that is not connected.
    template <typename Value>
    Value* output(std::size_t port) const
    {
        return port < outputs.size() ? static_cast<Value*>(outputs[port]) : nullptr;
    }
};

/// The scheduler's side of every block: locking, tags, and the counting of bad input.
///
/// It cuts the stream at each tag, so what a block does cannot depend on buffer sizes.
class slot_block : virtual public link_block
{
public:
    std::uint64_t bad_slots() const final { return d_bad_slots; }
    std::uint64_t bad_tags() const final { return d_bad_tags; }

    int work(int slots,
             gr_vector_const_void_star& inputs,
             gr_vector_void_star& outputs) final;

protected:
    /// Tags go from each of the first `tagged_ports` inputs to the output of its number.
    explicit slot_block(std::size_t tagged_ports = 1);

    /// Sees a tag before its slot, and tells whether it goes on. To reject the tag,
    /// throw `std::invalid_argument`.
    virtual bool take_tag(const gr::tag_t& tag);

    virtual void process(const slot_run& run) = 0;

    void count_bad_slot(std::uint64_t slot, const char* reason);

    /// For setters and getters. `take_tag` and `process` already hold it.
    gr::thread::scoped_lock lock() { return gr::thread::scoped_lock(d_setlock); }

private:
    struct port_tag {
        unsigned port;
        gr::tag_t tag;
    };

    std::vector<port_tag> tags_in_order(std::size_t inputs, int slots);
    void offer(const port_tag& found, std::size_t outputs);
    void advance(slot_run& run) const;

    std::size_t d_tagged_ports;
    std::atomic<std::uint64_t> d_bad_slots = 0;
    std::atomic<std::uint64_t> d_bad_tags = 0;
};

/// The 1st, 2nd, 4th, 8th, ... fault is logged, so a bad stream cannot flood the log.
constexpr bool worth_logging(std::uint64_t count) { return (count & (count - 1)) == 0; }

std::vector<const gr_complex*> complex_inputs(const gr_vector_const_void_star& inputs);
std::vector<gr_complex*> complex_outputs(const gr_vector_void_star& outputs);

/// The bytes in an item of `count` values.
template <typename Value>
int item_size(int count)
{
    return count * static_cast<int>(sizeof(Value));
}

/// From `least` to `most` ports whose items are `antennas` complex values.
gr::io_signature::sptr channel_ports(int least, int most, int antennas);

} // namespace gr::tuckercb
