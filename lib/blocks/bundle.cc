// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/tuckercb/bundle.h>

#include "blocks/buffers.h"
#include "checks.h"

#include <gnuradio/io_signature.h>

#include <charconv>
#include <cstring>

namespace gr::tuckercb
{

namespace
{

gr::io_signature::sptr ports_of(int item_size, int streams, bool bundled)
{
    kernel::in_range("bundle", "streams", streams, 1, kernel::max_antennas);
    kernel::in_range("bundle", "item_size", item_size, 1, (1 << 30) / streams);
    return bundled ? gr::io_signature::make(1, 1, item_size * streams)
                   : gr::io_signature::make(streams, streams, item_size);
}

void copy_items(const void* from,
                std::size_t from_step,
                void* to,
                std::size_t to_step,
                std::size_t size,
                int items)
{
    for (int item = 0; item < items; ++item) {
        std::memcpy(static_cast<char*>(to) + item * to_step,
                    static_cast<const char*>(from) + item * from_step,
                    size);
    }
}

class bundler : public gr::sync_block
{
public:
    bundler(int item_size, int streams)
        : gr::sync_block("bundler",
                         ports_of(item_size, streams, false),
                         ports_of(item_size, streams, true))
    {
        set_tag_propagation_policy(TPP_DONT);
    }

    int work(int items,
             gr_vector_const_void_star& inputs,
             gr_vector_void_star& outputs) override
    {
        free_passed_tags(*this);
        const std::size_t size = input_signature()->sizeof_stream_item(0);
        std::vector<gr::tag_t> tags;
        for (unsigned port = 0; port < inputs.size(); ++port) {
            copy_items(inputs[port],
                       size,
                       static_cast<char*>(outputs[0]) + port * size,
                       size * inputs.size(),
                       size,
                       items);
            get_tags_in_window(tags, port, 0, items);
            for (gr::tag_t& tag : tags) {
                tag.key =
                    pmt::mp(std::to_string(port) + "/" + pmt::write_string(tag.key));
                add_item_tag(0, tag);
            }
        }
        return items;
    }
};

class unbundler : public gr::sync_block
{
public:
    unbundler(int item_size, int streams)
        : gr::sync_block("unbundler",
                         ports_of(item_size, streams, true),
                         ports_of(item_size, streams, false))
    {
        set_tag_propagation_policy(TPP_DONT);
    }

    int work(int items,
             gr_vector_const_void_star& inputs,
             gr_vector_void_star& outputs) override
    {
        free_passed_tags(*this);
        const std::size_t size = output_signature()->sizeof_stream_item(0);
        for (unsigned port = 0; port < outputs.size(); ++port) {
            copy_items(static_cast<const char*>(inputs[0]) + port * size,
                       size * outputs.size(),
                       outputs[port],
                       size,
                       size,
                       items);
        }
        std::vector<gr::tag_t> tags;
        get_tags_in_window(tags, 0, 0, items);
        for (const gr::tag_t& tag : tags) {
            route(tag, outputs.size());
        }
        return items;
    }

private:
    void route(gr::tag_t tag, std::size_t outputs)
    {
        const std::string key = pmt::write_string(tag.key);
        unsigned own = 0;
        const auto [rest, error] =
            std::from_chars(key.data(), key.data() + key.size(), own);
        const bool is_numbered = error == std::errc() && *rest == '/';
        if (is_numbered) {
            tag.key = pmt::mp(rest + 1);
        }
        for (unsigned port = 0; port < outputs; ++port) {
            if (!is_numbered || port == own) {
                add_item_tag(port, tag);
            }
        }
    }
};

} // namespace

std::shared_ptr<gr::sync_block> make_bundler(int item_size, int streams)
{
    return gnuradio::make_block_sptr<bundler>(item_size, streams);
}

std::shared_ptr<gr::sync_block> make_unbundler(int item_size, int streams)
{
    return gnuradio::make_block_sptr<unbundler>(item_size, streams);
}

} // namespace gr::tuckercb
