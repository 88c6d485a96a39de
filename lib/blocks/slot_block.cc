// SPDX-License-Identifier: GPL-3.0-or-later
#include "slot_block.h"

#include <algorithm>

namespace gr::tuckercb
{

slot_block::slot_block(std::size_t tagged_ports) : d_tagged_ports(tagged_ports)
{
    set_tag_propagation_policy(TPP_DONT);
}

int slot_block::work(int slots,
                     gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs)
{
    const auto held = lock();
    try {
        slot_run run{
            inputs.empty() ? nitems_written(0) : nitems_read(0), 0, inputs, outputs
        };
        const std::uint64_t end = run.first + slots;
        const std::vector<port_tag> tags = tags_in_order(inputs.size(), slots);
        for (auto next = tags.begin(); run.first < end; advance(run)) {
            for (; next != tags.end() && next->tag.offset == run.first; ++next) {
                offer(*next, outputs.size());
            }
            run.slots = (next != tags.end() ? next->tag.offset : end) - run.first;
            process(run);
        }
        return slots;
    } catch (const std::exception& error) {
        // An exception would end this thread alone, and leave the flowgraph hanging.
        d_logger->error("cannot go on: {}", error.what());
        return WORK_DONE;
    }
}

bool slot_block::take_tag(const gr::tag_t& /*tag*/) { return true; }

void slot_block::count_bad_slot(std::uint64_t slot, const char* reason)
{
    if (worth_logging(++d_bad_slots)) {
        d_logger->warn("slot {}: {} ({} so far)", slot, reason, d_bad_slots.load());
    }
}

std::vector<slot_block::port_tag> slot_block::tags_in_order(std::size_t inputs, int slots)
{
    std::vector<port_tag> all;
    std::vector<gr::tag_t> tags;
    for (unsigned port = 0; port < std::min(inputs, d_tagged_ports); ++port) {
        get_tags_in_window(tags, port, 0, slots);
        for (const gr::tag_t& tag : tags) {
            all.push_back({ port, tag });
        }
    }
    std::stable_sort(all.begin(), all.end(), [](const port_tag& a, const port_tag& b) {
        return a.tag.offset < b.tag.offset;
    });
    return all;
}

void slot_block::offer(const port_tag& found, std::size_t outputs)
{
    try {
        if (take_tag(found.tag) && found.port < outputs) {
            add_item_tag(found.port, found.tag);
        }
    } catch (const std::invalid_argument& error) {
        if (worth_logging(++d_bad_tags)) {
            d_logger->warn("slot {}: tag rejected: {} ({} so far)",
                           found.tag.offset,
                           error.what(),
                           d_bad_tags.load());
        }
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
