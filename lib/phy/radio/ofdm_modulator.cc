// SPDX-License-Identifier: GPL-3.0-or-later
#include "ofdm_modulator.h"

#include "checks.h"
#include "simd/mix.h"
#include "simd/overlap.h"

#include <algorithm>

namespace gr::tuckercb::kernel
{
namespace
{

constexpr std::size_t cached_bins = 16384;
constexpr std::size_t most_stored_pilots = std::size_t{ 1 } << 20U;

} // namespace

std::size_t limit_to_full_scale(sample* values, std::size_t count)
{
    // Just inside the circle, so that rounding cannot take a limited sample out again.
    constexpr double full_scale = 0.999999;
    std::size_t changed = 0;
    for (sample* value = values; value < values + count; ++value) {
        if (!(value->real() * value->real() + value->imag() * value->imag() <= 1.0F)) {
            *value = is_finite(value, 1)
                         ? sample(std::polar<double>(full_scale, std::arg(*value)))
                         : sample();
            ++changed;
        }
    }
    return changed;
}

ofdm_modulator::ofdm_modulator(const waveform& format)
    : d_format(format), d_length(format.fft_size + format.cyclic_prefix),
      d_gain(static_cast<float>(format.bin_gain())), d_sounding(format),
      d_beams(format.antennas, format.users, format.bin_subbands()),
      d_fft(format.fft_size),
      d_batch(std::max<std::size_t>(1, cached_bins / format.antennas / format.fft_size))
{
    // Rows a power of two apart would share the sets of the cache.
    const std::size_t row = d_batch * format.fft_size + 8;
    d_bins.resize(format.antennas * row);
    d_rows = row_pointers(d_bins.data(), format.antennas, row);
    const std::size_t symbol_size = format.antennas * d_length;
    if (format.pilot_symbols() * symbol_size <= most_stored_pilots) {
        std::vector<sample> pilots(format.pilot_symbols() * symbol_size);
        for (int pilot = 0; pilot < format.pilot_symbols(); ++pilot) {
            auto rows =
                row_pointers(&pilots[pilot * symbol_size], format.antennas, d_length);
            sound(waveform::preamble_symbols + pilot, 0, 0, rows);
        }
        d_pilots = std::move(pilots);
    }
}

void ofdm_modulator::transform(const sample* bins, sample* samples)
{
    const int half = d_format.fft_size / 2;
    std::copy_n(bins + half, half, d_fft.get_inbuf());
    std::copy_n(bins, half, d_fft.get_inbuf() + half);
    d_fft.execute();
    sample* const body = samples + d_format.cyclic_prefix;
    if (!scale_within_unit_circle(d_fft.get_outbuf(), d_gain, d_format.fft_size, body)) {
        d_limited += limit_to_full_scale(body, d_format.fft_size);
    }
    std::copy_n(samples + d_format.fft_size, d_format.cyclic_prefix, samples);
}

void ofdm_modulator::sound(int symbol,
                           std::uint16_t slot,
                           std::uint16_t request,
                           std::vector<sample*>& antennas)
{
    const int pilot = symbol - waveform::preamble_symbols;
    const bool is_stored = pilot >= 0 && !d_pilots.empty();
    if (!is_stored) {
        d_sounding.write(symbol, slot, request, d_rows.data());
    }
    for (std::size_t antenna = 0; antenna < antennas.size(); ++antenna) {
        if (is_stored) {
            std::copy_n(&d_pilots[(pilot * antennas.size() + antenna) * d_length],
                        d_length,
                        antennas[antenna]);
        } else if (power_of(d_rows[antenna], d_format.fft_size) > 0.0) {
            transform(d_rows[antenna], antennas[antenna]);
        } else {
            std::fill_n(antennas[antenna], d_length, sample());
        }
        antennas[antenna] += d_length;
    }
}

void ofdm_modulator::send(std::vector<const sample*>& users,
                          std::size_t symbols,
                          std::vector<sample*>& antennas)
{
    for (std::size_t count = 0; symbols > 0; symbols -= count) {
        count = std::min(symbols, d_batch);
        d_beams.process(users.data(), d_rows.data(), count);
        for (std::size_t antenna = 0; antenna < antennas.size(); ++antenna) {
            for (std::size_t symbol = 0; symbol < count; ++symbol) {
                transform(d_rows[antenna] + symbol * d_format.fft_size,
                          antennas[antenna]);
                antennas[antenna] += d_length;
            }
        }
        for (const sample*& next : users) {
            next += count * d_format.fft_size;
        }
    }
}

} // namespace gr::tuckercb::kernel
