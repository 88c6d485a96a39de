// SPDX-License-Identifier: GPL-3.0-or-later
#include "slot_block.h"

#include "blocks/buffers.h"
#include "checks.h"

#include <gnuradio/tuckercb/tags.h>

#include <algorithm>

namespace gr::tuckercb
{

namespace
{

/// Any other way to split the antennas into modes is a choice, and no mistake.
bool are_swapped(kernel::tensor_shape one, kernel::tensor_shape other)
{
    for (kernel::tensor_shape* const shape : { &one, &other }) {
        shape->erase(std::remove(shape->begin(), shape->end(), 1), shape->end());
    }
    return one != other &&
           std::is_permutation(one.begin(), one.end(), other.begin(), other.end());
}

} // namespace

slot_block::slot_block(std::optional<kernel::layout> expected, tag_route route)
    : d_expected(std::move(expected)), d_route(route)
{
    set_tag_propagation_policy(TPP_DONT);
    log_to(d_logger);
}

bool slot_block::start()
{
    const auto held = lock();
    d_beginning = true;
    return true;
}

int slot_block::work(int slots,
                     gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs)
{
    const auto held = lock();
    const std::uint64_t first = inputs.empty() ? nitems_written(0) : nitems_read(0);
    return guarded([&] {
        work_in_runs({ first, 0, inputs, outputs }, slots);
    })
               ? slots
               : WORK_DONE;
}

void slot_block::work_in_runs(slot_run run, int slots)
{
    if (std::exchange(d_beginning, false)) {
        for (const auto& [port, tag] : d_sent.all()) {
            if (port < run.outputs.size()) {
                add_item_tag(port, run.first, tag.key, tag.value, tags::repeated());
            }
        }
        begin_stream();
    }
    if (!d_sent.all().empty()) {
        free_passed_tags(*this);
    }
    const std::uint64_t end = run.first + slots;
    const std::vector<port_tag> tags = tags_in_order(run.inputs.size(), slots);
    for (auto next = tags.begin(); run.first < end; advance(run)) {
        for (; next != tags.end() && next->tag.offset == run.first; ++next) {
            offer(*next, run.outputs.size());
        }
        run.slots = (next != tags.end() ? next->tag.offset : end) - run.first;
        process(run);
    }
}

bool slot_block::take_tag(const gr::tag_t& /*tag*/) { return true; }

void slot_block::send_tag(unsigned port,
                          std::uint64_t slot,
                          const pmt::pmt_t& key,
                          const pmt::pmt_t& value)
{
    gr::tag_t tag;
    tag.offset = slot;
    tag.key = key;
    tag.value = value;
    send(port, tag);
}

void slot_block::send(unsigned port, const gr::tag_t& tag)
{
    add_item_tag(port, tag);
    d_sent.keep(port, tag);
}

void slot_block::count_bad_slot(std::uint64_t slot, const std::string& reason)
{
    ++d_bad_slots;
    warn_often(reason, "slot " + std::to_string(slot) + ": ");
}

void slot_block::count_lasting_fault(const std::string& warning)
{
    ++d_bad_slots;
    warn(warning);
}

void slot_block::count_bad_tag(const std::string& warning)
{
    ++d_bad_tags;
    warn(warning);
}

// A stream from elsewhere may well learn for longer than one of this module's.
std::uint64_t slot_block::timeout() const
{
    constexpr std::uint64_t usual = 256;
    return d_interval ? 4 * *d_interval + usual : d_stream_layout ? usual : 4 * usual;
}

std::vector<slot_block::port_tag> slot_block::tags_in_order(std::size_t inputs, int slots)
{
    std::vector<port_tag> found;
    std::vector<gr::tag_t> tags;
    for (unsigned port = 0; port < inputs; ++port) {
        get_tags_in_window(tags, port, 0, slots);
        for (const gr::tag_t& tag : tags) {
            if (tag.key != tags::stamp()) { // Each report has one, so they cut no run.
                found.push_back({ port, tag });
            }
        }
    }
    std::stable_sort(
        found.begin(), found.end(), [](const port_tag& a, const port_tag& b) {
            return a.tag.offset < b.tag.offset;
        });
    if (d_route == tag_route::straight) {
        return found;
    }
    std::vector<port_tag> distinct;
    for (const auto& [port, tag] : found) {
        auto other = distinct.rbegin();
        while (other != distinct.rend() && other->tag.offset == tag.offset &&
               !(other->port != port && other->tag.key == tag.key &&
                 pmt::equal(other->tag.value, tag.value))) {
            ++other;
        }
        if (other == distinct.rend() || other->tag.offset != tag.offset) {
            distinct.push_back({ port, tag });
        }
    }
    return distinct;
}

void slot_block::offer(const port_tag& found, std::size_t outputs)
{
    const auto& [port, tag] = found;
    if (d_taken.repeats(port, tag)) {
        return;
    }
    d_taken.keep(port, tag);
    try {
        // Other modules may use these two keys for something else, which is no fault.
        if (tag.key == tags::layout()) {
            take_layout(tag.value);
        } else if (tag.key == tags::interval()) {
            d_interval = whole_number(tag.value);
        }
        if (!take_tag(tag)) {
            return;
        }
    } catch (const std::invalid_argument& error) {
        count_bad_tag(std::string("tag rejected: ") + error.what());
        return;
    }
    for (unsigned output = 0; output < outputs; ++output) {
        if (d_route == tag_route::mixed || output == port) {
            send(output, tag);
        }
    }
}

void slot_block::take_layout(const pmt::pmt_t& value)
{
    d_stream_layout = layout_from(value);
    if (!d_expected) {
        return;
    }
    if (const auto words = tags::layout_disagreement(value,
                                                     d_expected->antennas(),
                                                     d_expected->subbands(),
                                                     d_expected->receivers())) {
        count_bad_tag(*words);
    } else if (d_stream_layout &&
               are_swapped(d_stream_layout->array(), d_expected->array())) {
        warn("the stream's array is " + kernel::to_string(d_stream_layout->array()) +
             ", but this block has the modes as " +
             kernel::to_string(d_expected->array()) + "; the first size runs fastest");
    }
}

void slot_block::advance(slot_run& run) const
{
    run.first += run.slots;
    for (int port = 0; port < static_cast<int>(run.inputs.size()); ++port) {
        run.inputs[port] = run.input<char>(port) +
                           run.slots * input_signature()->sizeof_stream_item(port);
    }
    for (int port = 0; port < static_cast<int>(run.outputs.size()); ++port) {
        run.outputs[port] = run.output<char>(port) +
                            run.slots * output_signature()->sizeof_stream_item(port);
    }
}

bool describes_stream(const gr::tag_t& tag)
{
    return tag.key == tags::correlation() || tag.key == tags::statistics() ||
           tag.key == tags::layout() || tag.key == tags::scheme() ||
           tag.key == tags::interval();
}

std::vector<const gr_complex*> complex_inputs(const gr_vector_const_void_star& inputs)
{
    std::vector<const gr_complex*> ports;
    for (const void* const port : inputs) {
        ports.push_back(static_cast<const gr_complex*>(port));
    }
    return ports;
}

std::vector<gr_complex*> complex_outputs(const gr_vector_void_star& outputs)
{
    std::vector<gr_complex*> ports;
    for (void* const port : outputs) {
        ports.push_back(static_cast<gr_complex*>(port));
    }
    return ports;
}

gr::io_signature::sptr channel_ports(int least, int most, int antennas)
{
    return gr::io_signature::make(least, most, item_size<gr_complex>(antennas));
}

} // namespace gr::tuckercb
