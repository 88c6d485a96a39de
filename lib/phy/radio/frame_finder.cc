// SPDX-License-Identifier: GPL-3.0-or-later
#include "frame_finder.h"

#include "channel/angles.h"

#include <Eigen/Core>

#include <algorithm>

namespace gr::tuckercb::kernel
{
namespace
{

using sample_view = Eigen::Map<const Eigen::ArrayXcf>;

/// A preamble at an SNR of 1 dB reaches it, and noise once in 50,000 places.
constexpr float least_metric = 0.3F;

/// The correlation coefficient of a window's two halves, each without its mean.
sample halves_agree(const sample* window, int half)
{
    const Eigen::ArrayXcf first = sample_view(window, half) - mean_of(window, half);
    const Eigen::ArrayXcf second =
        sample_view(window + half, half) - mean_of(window + half, half);
    return first.matrix().dot(second.matrix()) /
           (first.matrix().norm() * second.matrix().norm());
}

} // namespace

frame_finder::frame_finder(const waveform& format)
    : d_format(format), d_sounding(format), d_fft(format.fft_size),
      d_preamble(waveform::preamble_symbols * format.fft_size),
      d_clock(format.frame_samples())
{
    restart(0);
}

void frame_finder::push(const sample* samples, std::size_t count)
{
    const std::int64_t needed =
        std::min(d_searched, d_next ? d_next->position : d_searched) -
        2 * d_format.fft_size;
    if (needed - d_first > d_format.frame_samples()) {
        d_samples.erase(d_samples.begin(), d_samples.begin() + (needed - d_first));
        d_first = needed;
    }
    d_samples.insert(d_samples.end(), samples, samples + count);
}

void frame_finder::push(const sample* samples,
                        const std::uint8_t* triggers,
                        const float* phases,
                        std::size_t count)
{
    d_has_triggers = true;
    for (std::size_t i = 0; i < count; ++i) {
        if (triggers[i] != 0 && std::isfinite(phases[i])) {
            d_triggers.push_back(
                { end() + static_cast<std::int64_t>(i) + 1 - d_format.fft_size,
                  2.0 * phases[i] / two_pi });
        }
    }
    push(samples, count);
}

void frame_finder::restart(std::int64_t position)
{
    // Silence stands in for the samples before, so that no window reaches out of bounds.
    d_first = position - 3 * d_format.fft_size;
    d_samples.assign(3 * d_format.fft_size, sample());
    d_searched = position - d_format.fft_size;
    d_triggers.clear();
    d_next.reset();
}

int frame_finder::span(int symbols) const
{
    return symbols * (d_format.fft_size + d_format.cyclic_prefix) -
           d_format.cyclic_prefix;
}

std::optional<frame_finder::found> frame_finder::pop(sample* symbols)
{
    while (d_next || (d_next = next_suspect())) {
        suspect& place = *d_next;
        const int wanted = place.is_confirmed
                               ? span(d_format.frame_symbols())
                               : span(waveform::preamble_symbols) + d_format.fft_size;
        if (place.position + wanted > end()) {
            break;
        }
        if (place.is_confirmed) {
            return finish(place, symbols);
        }
        if (const bool was_due = place.slot.has_value(); !confirm(place)) {
            d_false_alarms += was_due ? 0 : 1;
            d_next.reset();
        }
    }
    return std::nullopt;
}

std::optional<frame_finder::suspect> frame_finder::next_suspect()
{
    if (!d_has_triggers) {
        return search();
    }
    if (d_triggers.empty()) {
        d_searched = std::max(d_searched, end() - d_format.fft_size);
        return std::nullopt;
    }
    const suspect place = d_triggers.front();
    d_triggers.pop_front();
    d_searched = std::max(d_searched, place.position);
    return place;
}

std::optional<frame_finder::suspect> frame_finder::search()
{
    const int size = d_format.fft_size;
    const int step = size / 16;
    for (; d_searched + 2 * size <= end(); d_searched += step) {
        sample best = halves_agree(at(d_searched), size / 2);
        if (!(std::norm(best) > least_metric)) {
            continue;
        }
        std::int64_t peak = d_searched;
        for (int later = step; later < size; later += step) {
            const sample other = halves_agree(at(d_searched + later), size / 2);
            if (std::norm(other) > std::norm(best)) {
                best = other;
                peak = d_searched + later;
            }
        }
        d_searched = peak + size / 4;
        return suspect{ peak, 2.0 * std::arg(best) / two_pi };
    }
    return std::nullopt;
}

bool frame_finder::confirm(suspect& place)
{
    if (!place.slot) {
        place.offset += d_sounding.bin_shift(transform_preamble(place));
    }
    const sample* preamble = transform_preamble(place);
    // The window starts in the middle of the prefix.
    if (const auto late =
            std::lround(d_sounding.delay(preamble) - 0.5 * d_format.cyclic_prefix)) {
        place.position += late;
        preamble = transform_preamble(place);
    }
    place.delay = d_sounding.delay(preamble);
    place.slot = d_sounding.slot(preamble, place.slot);
    place.is_confirmed = place.slot.has_value();
    return place.is_confirmed;
}

frame_finder::found frame_finder::finish(suspect& place, sample* symbols)
{
    const int length = span(d_format.frame_symbols());
    const std::uint16_t slot = place.slot.value_or(0);
    d_dc.add_frame(at(place.position), length);
    d_clock.add_frame(slot, place.position, place.delay);
    place.offset = refined_offset(place);
    cut(place, d_dc.value(), d_format.frame_symbols(), symbols);
    const found frame{ slot,
                       place.offset,
                       d_clock.ppm(),
                       clipped_share(at(place.position), length),
                       place.position };
    d_searched = place.position + span(waveform::preamble_symbols);
    while (!d_triggers.empty() && d_triggers.front().position < d_searched) {
        d_triggers.pop_front();
    }
    place = { frame.position + d_format.frame_samples(),
              frame.frequency_offset,
              static_cast<std::uint16_t>(slot + 1) };
    return frame;
}

void frame_finder::cut(const suspect& place, sample dc, int count, sample* symbols) const
{
    const int size = d_format.fft_size;
    const double slope = -two_pi * place.offset / size;
    Eigen::ArrayXcf turns(size);
    std::complex<double> phasor = 1.0;
    const std::complex<double> step = std::polar(1.0, slope);
    for (sample& turn : turns) {
        turn = sample(phasor);
        phasor *= step;
    }
    for (int symbol = 0; symbol < count; ++symbol, symbols += size) {
        const int start = symbol * (size + d_format.cyclic_prefix);
        Eigen::Map<Eigen::ArrayXcf>(symbols, size) =
            (sample_view(at(place.position + start), size) - dc) *
            (turns * sample(std::polar(1.0, slope * start)));
    }
}

// The preamble's own mean stands for the DC, which may not be known yet.
const sample* frame_finder::transform_preamble(const suspect& place)
{
    const int size = d_format.fft_size;
    cut(place,
        mean_of(at(place.position), span(waveform::preamble_symbols)),
        waveform::preamble_symbols,
        d_preamble.data());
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

double frame_finder::refined_offset(const suspect& place) const
{
    const int quarter = d_format.cyclic_prefix / 4;
    std::complex<double> turn;
    for (int symbol = 0; symbol + 1 < d_format.frame_symbols(); ++symbol) {
        const sample* const start =
            at(place.position + symbol * (d_format.fft_size + d_format.cyclic_prefix));
        for (int i = -quarter; i < quarter; ++i) {
            turn += std::complex<double>(start[i + d_format.fft_size] - d_dc.value()) *
                    std::conj(std::complex<double>(start[i] - d_dc.value()));
        }
    }
    const double correction = std::remainder(std::arg(turn) / two_pi - place.offset, 1.0);
    return place.offset + (std::isfinite(correction) ? correction : 0.0);
}

} // namespace gr::tuckercb::kernel
