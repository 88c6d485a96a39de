// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "blocks/standing_tags.h"
#include "blocks/tag_values.h"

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

/// How long a radio block waits for what should come with every frame.
constexpr std::uint64_t timeout_frames = 256;

/// Counts the slots that pass without something that a block needs.
class awaited
{
public:
    void arrived() { d_over = true; }
    bool is_over() const { return d_over; }

    /// True once, when `slots` more take the wait beyond `timeout`.
    bool overdue(std::uint64_t slots, std::uint64_t timeout)
    {
        d_slots += slots;
        return d_slots > timeout && !std::exchange(d_over, true);
    }

private:
    std::uint64_t d_slots = 0;
    bool d_over = false;
};

/// The scheduler's side of every block: locking, tags, and the counting of bad input.
///
/// It cuts the stream at each tag, so what a block does cannot depend on buffer sizes.
class slot_block : virtual public link_block
{
public:
    std::uint64_t bad_slots() const final { return d_bad_slots; }
    std::uint64_t bad_tags() const final { return d_bad_tags; }

    bool start() final;
    int work(int slots,
             gr_vector_const_void_star& inputs,
             gr_vector_void_star& outputs) final;

protected:
    enum class tag_route {
        straight, ///< From each input to the output of its number.
        mixed,    ///< From all inputs to all outputs; once, if several inputs have it.
    };

    /// With `expected`, the block compares it with the `layout` tags of its inputs.
    explicit slot_block(std::optional<kernel::layout> expected = {},
                        tag_route route = tag_route::straight);

    /// The flowgraph starts, or starts again: the stream's offsets begin at 0, and what
    /// was on its way is lost.
    virtual void begin_stream() {}

    /// Sees a tag before its slot, and tells whether it goes on. To reject the tag,
    /// throw `std::invalid_argument`.
    virtual bool take_tag(const gr::tag_t& tag);

    virtual void process(const slot_run& run) = 0;

    /// Tags an output, so that a standing tag is sent again after a restart.
    void send_tag(unsigned port,
                  std::uint64_t slot,
                  const pmt::pmt_t& key,
                  const pmt::pmt_t& value);

    void count_bad_slot(std::uint64_t slot, const std::string& reason);
    /// A bad slot whose cause will not pass, and so is logged only once.
    void count_lasting_fault(const std::string& warning);
    void count_bad_tag(const std::string& warning);

    /// What the input has said of itself, if anything.
    const std::optional<kernel::layout>& stream_layout() const { return d_stream_layout; }

    /// That of the estimator before this block, if there is one.
    std::optional<std::uint64_t> estimator_interval() const { return d_interval; }

    /// How many slots may pass before statistics are overdue.
    std::uint64_t timeout() const;

    /// For setters and getters. `take_tag` and `process` already hold it.
    gr::thread::scoped_lock lock() { return gr::thread::scoped_lock(d_setlock); }

private:
    using port_tag = standing_tags::entry;

    void work_in_runs(slot_run run, int slots);
    std::vector<port_tag> tags_in_order(std::size_t inputs, int slots);
    void offer(const port_tag& found, std::size_t outputs);
    void take_layout(const pmt::pmt_t& value);
    void send(unsigned port, const gr::tag_t& tag);
    void advance(slot_run& run) const;

    std::optional<kernel::layout> d_expected;
    tag_route d_route;
    std::optional<kernel::layout> d_stream_layout;
    std::optional<std::uint64_t> d_interval;
    standing_tags d_taken;
    standing_tags d_sent;
    bool d_beginning = true;
    std::atomic<std::uint64_t> d_bad_slots = 0;
    std::atomic<std::uint64_t> d_bad_tags = 0;
};

/// Whether a tag is for this module's blocks alone. A plot would print it in full.
bool describes_stream(const gr::tag_t& tag);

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
