// SPDX-License-Identifier: GPL-3.0-or-later
#include "buffers.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer.h>
#include <gnuradio/buffer_reader.h>

#include <mutex>
#include <set>

namespace gr::tuckercb
{
namespace
{

/// The scheduler forwards a block's tags after the block has consumed their items.
bool is_done_with_what_it_read(gr::block& reader)
{
    return reader.history() == 1 &&
           (reader.tag_propagation_policy() == gr::block::TPP_DONT ||
            reader.output_signature()->max_streams() == 0);
}

void restore_upstream(const gr::block_sptr& block, std::set<gr::block_sptr>& seen)
{
    if (!seen.insert(block).second) {
        return;
    }
    const gr::block_detail_sptr detail = block->detail();
    for (int port = 0; port < detail->ninputs(); ++port) {
        const gr::buffer_reader_sptr reader = detail->input(port);
        // `unlock()` sets the read and write indices to 0, which leaves no history. A
        // reader that has its history, as after `start()`, is left alone.
        if (block->history() > 1 && reader->items_available() == 0) {
            detail->set_input(
                port,
                gr::buffer_add_reader(reader->buffer(),
                                      static_cast<int>(block->history()) - 1,
                                      block,
                                      static_cast<int>(reader->sample_delay())));
        }
        restore_upstream(reader->buffer()->link(), seen);
    }
}

} // namespace

void free_passed_tags(const gr::block& writer)
{
    for (int port = 0; port < writer.detail()->noutputs(); ++port) {
        const gr::buffer_sptr buffer = writer.detail()->output(port);
        const gr::thread::scoped_lock held(*buffer->mutex());
        std::uint64_t passed = buffer->nitems_written();
        for (std::size_t i = 0; i < buffer->nreaders() && passed > 0; ++i) {
            gr::buffer_reader& reader = *buffer->reader(i);
            passed = is_done_with_what_it_read(*reader.link())
                         ? std::min(passed, reader.nitems_read())
                         : 0;
        }
        // `prune_tags` spares a whole buffer of items before its argument. That is so in
        // 3.10.5 and 3.10.12 but is not documented, so qa_restarts.py checks it.
        if (passed > 0) {
            buffer->prune_tags(passed + buffer->bufsize());
        }
    }
}

// No block works before all have started, but they start at the same time.
void restore_history(gr::block& last)
{
    static std::mutex one_at_a_time;
    const std::lock_guard held(one_at_a_time);
    std::set<gr::block_sptr> seen;
    restore_upstream(gr::cast_to_block_sptr(last.to_basic_block()), seen);
}

} // namespace gr::tuckercb
