// SPDX-License-Identifier: GPL-3.0-or-later
#include "frame_finder.h"

#include "kernel/channel/angles.h"

#include <algorithm>

namespace gr::tuckercb::kernel
{

frame_finder::frame_finder(const waveform& format)
    : d_format(format), d_sounding(format), d_fft(format.fft_size),
      d_preamble(waveform::preamble_symbols * format.fft_size)
{
    restart(0);
}

void frame_finder::push(const sample* samples,
                        const std::uint8_t* triggers,
                        const float* phases,
                        std::size_t count)
{
    const std::int64_t end = d_first + static_cast<std::int64_t>(d_samples.size());
    const std::int64_t needed =
        (d_suspects.empty() ? end : d_suspects.front().position) - 2 * d_format.fft_size;
    if (needed - d_first > d_format.frame_samples()) {
        d_samples.erase(d_samples.begin(), d_samples.begin() + (needed - d_first));
        d_first = needed;
    }
    d_samples.insert(d_samples.end(), samples, samples + count);
    for (std::size_t i = 0; i < count; ++i) {
        if (triggers[i] != 0 && std::isfinite(phases[i])) {
            d_suspects.push_back(
                { end + static_cast<std::int64_t>(i) + 1 - d_format.fft_size,
                  2.0 * phases[i] / two_pi,
                  std::nullopt });
        }
    }
}

void frame_finder::restart(std::int64_t position)
{
    // Silence stands in for the samples before, so that no window reaches out of bounds.
    d_first = position - 2 * d_format.fft_size;
    d_samples.assign(2 * d_format.fft_size, sample());
    d_suspects.clear();
    d_busy_until = d_first;
}

std::optional<frame_finder::found> frame_finder::pop(sample* symbols)
{
    for (; !d_suspects.empty(); d_suspects.pop_front()) {
        suspect& next = d_suspects.front();
        if (!next.slot) {
            if (next.position < d_busy_until) {
                continue;
            }
            if (!holds(next.position, waveform::preamble_symbols, d_format.fft_size)) {
                break;
            }
            // The window starts in the middle of the prefix.
            next.position += std::lround(d_sounding.delay(transform_preamble(next)) -
                                         0.5 * d_format.cyclic_prefix);
            next.slot = d_sounding.slot(transform_preamble(next));
            if (!next.slot) {
                ++d_false_alarms;
                continue;
            }
        }
        if (!holds(next.position, d_format.frame_symbols(), 0)) {
            break;
        }
        next.offset = refined_offset(next);
        cut(next, d_format.frame_symbols(), symbols);
        const found frame{ *next.slot, next.offset, next.position };
        d_busy_until = next.position + d_format.fft_size;
        d_suspects.pop_front();
        return frame;
    }
    return std::nullopt;
}

bool frame_finder::holds(std::int64_t position, int symbols, int margin) const
{
    const int length =
        symbols * (d_format.fft_size + d_format.cyclic_prefix) - d_format.cyclic_prefix;
    return position + length + margin <=
           d_first + static_cast<std::int64_t>(d_samples.size());
}

void frame_finder::cut(const suspect& at, int count, sample* symbols) const
{
    const double slope = -two_pi * at.offset / d_format.fft_size;
    std::vector<sample> turns(d_format.fft_size);
    for (int i = 0; i < d_format.fft_size; ++i) {
        turns[i] = std::polar(1.0F, static_cast<float>(slope * i));
    }
    for (int symbol = 0; symbol < count; ++symbol) {
        const int start = symbol * (d_format.fft_size + d_format.cyclic_prefix);
        const sample first(std::polar(1.0, slope * start));
        symbols = std::transform(
            turns.begin(),
            turns.end(),
            &d_samples[at.position - d_first + start],
            symbols,
            [&](sample turn, sample value) { return value * (first * turn); });
    }
}

const sample* frame_finder::transform_preamble(const suspect& at)
{
    const int size = d_format.fft_size;
    cut(at, waveform::preamble_symbols, d_preamble.data());
    for (auto symbol = d_preamble.begin(); symbol != d_preamble.end(); symbol += size) {
        std::copy_n(symbol, size, d_fft.get_inbuf());
        d_fft.execute();
        std::rotate_copy(d_fft.get_outbuf(),
                         d_fft.get_outbuf() + size / 2,
                         d_fft.get_outbuf() + size,
                         symbol);
    }
    return d_preamble.data();
}

double frame_finder::refined_offset(const suspect& at) const
{
    const int quarter = d_format.cyclic_prefix / 4;
    std::complex<double> turn;
    for (int symbol = 0; symbol + 1 < d_format.frame_symbols(); ++symbol) {
        const sample* const start =
            &d_samples[at.position - d_first +
                       symbol * (d_format.fft_size + d_format.cyclic_prefix)];
        for (int i = -quarter; i < quarter; ++i) {
            turn += std::complex<double>(start[i + d_format.fft_size]) *
                    std::conj(std::complex<double>(start[i]));
        }
    }
    const double correction = std::remainder(std::arg(turn) / two_pi - at.offset, 1.0);
    return at.offset + (std::isfinite(correction) ? correction : 0.0);
}

} // namespace gr::tuckercb::kernel
