// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/tuckercb/sounding_inserter.h>

#include "blocks/slot_block.h"
#include "radio/sounding.h"

#include <gnuradio/tuckercb/radio_tags.h>

namespace gr::tuckercb
{
namespace
{

class sounding_inserter_impl : public sounding_inserter
{
public:
    explicit sounding_inserter_impl(const kernel::waveform& format)
        : gr::block("sounding_inserter",
                    channel_ports(format.antennas, format.antennas, format.fft_size),
                    channel_ports(format.antennas, format.antennas, format.fft_size)),
          d_format(format), d_sounding(format)
    {
        set_tag_propagation_policy(TPP_DONT);
        log_to(d_logger);
    }

    // Even the preamble waits for its frame's first symbol, so the output ends with the
    // input.
    void forecast(int /*items*/, gr_vector_int& needed) override
    {
        std::fill(needed.begin(), needed.end(), 1);
    }

    int general_work(int room,
                     gr_vector_int& available,
                     gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs) override
    {
        const int ready = *std::min_element(available.begin(), available.end());
        int written = WORK_DONE;
        guarded([&] { written = insert(room, ready, inputs, outputs); });
        return written;
    }

private:
    int insert(int room,
               int ready,
               const gr_vector_const_void_star& inputs,
               const gr_vector_void_star& outputs)
    {
        const std::vector<const gr_complex*> sources = complex_inputs(inputs);
        std::vector<gr_complex*> symbols = complex_outputs(outputs);
        std::vector<std::uint64_t> places; // Where each symbol that is taken goes.
        int written = 0;
        for (; written < room && static_cast<int>(places.size()) < ready; ++written) {
            const std::uint64_t place = nitems_written(0) + written;
            const auto symbol = static_cast<int>(place % d_format.frame_symbols());
            if (symbol < d_format.sounding_symbols()) {
                d_sounding.write(symbol,
                                 place / d_format.frame_symbols(),
                                 symbol == 0 ? request_at(places.size()) : 0,
                                 symbols.data());
            } else {
                for (int antenna = 0; antenna < d_format.antennas; ++antenna) {
                    std::copy_n(sources[antenna] + places.size() * d_format.fft_size,
                                d_format.fft_size,
                                symbols[antenna]);
                }
                places.push_back(place);
            }
            for (gr_complex*& next : symbols) {
                next += d_format.fft_size;
            }
        }
        pass_tags(places);
        consume_each(static_cast<int>(places.size()));
        return written;
    }

    std::uint16_t request_at(std::size_t item)
    {
        std::vector<gr::tag_t> found;
        get_tags_in_window(found, 0, item, item + 1, tags::radio().request);
        return found.empty() ? 0 : whole_number(found.front().value).value_or(0);
    }

    void pass_tags(const std::vector<std::uint64_t>& places)
    {
        std::vector<gr::tag_t> found;
        for (int antenna = 0; antenna < d_format.antennas; ++antenna) {
            get_tags_in_window(found, antenna, 0, places.size());
            for (gr::tag_t& tag : found) {
                tag.offset = places[tag.offset - nitems_read(antenna)];
                if (tag.key != tags::radio().request) {
                    add_item_tag(antenna, tag);
                }
            }
        }
    }

    kernel::waveform d_format;
    kernel::sounding d_sounding;
};

} // namespace

sounding_inserter::sptr sounding_inserter::make(const kernel::waveform& waveform)
{
    return gnuradio::make_block_sptr<sounding_inserter_impl>(waveform);
}

} // namespace gr::tuckercb
