// SPDX-License-Identifier: GPL-3.0-or-later
#include "sounding.h"

#include "kernel/channel/angles.h"
#include "kernel/checks.h"
#include "kernel/random.h"

#include <boost/crc.hpp>

#include <algorithm>
#include <array>

namespace gr::tuckercb::kernel
{
namespace
{

constexpr int header_bits = 32;

/// Neighbouring carriers of the preamble share an antenna, so their phases show the
/// delay. The groups take turns on the antennas, so one faded antenna does not hide the
/// frame.
constexpr int preamble_group = 4;

/// Which two bits of the header a carrier holds. Each repeat is shifted onto other
/// antennas.
int header_pair(int carrier)
{
    constexpr int pairs = header_bits / 2;
    return (carrier + 5 * (carrier / pairs)) % pairs;
}

sample qpsk(std::uint64_t bits)
{
    const float part = std::sqrt(0.5F);
    return { (bits & 1U) != 0 ? -part : part, (bits & 2U) != 0 ? -part : part };
}

} // namespace

std::vector<sample> known_symbols(std::uint64_t label, std::size_t count)
{
    splitmix64 random(label);
    std::vector<sample> symbols(count);
    std::generate(symbols.begin(), symbols.end(), [&] { return qpsk(random()); });
    return symbols;
}

sounding::sounding(const waveform& format)
    : d_format(format),
      d_known(known_symbols(
          0, static_cast<std::size_t>(format.sounding_symbols()) * format.carriers())),
      d_description("1 " + to_string({ format.antennas,
                                       format.users,
                                       format.bits_per_symbol(),
                                       format.fft_size,
                                       format.cyclic_prefix,
                                       format.subbands,
                                       format.subband_carriers,
                                       format.data_symbols }))
{
}

std::uint32_t sounding::header_of(std::uint16_t slot) const
{
    boost::crc_ccitt_type crc;
    crc.process_bytes(d_description.data(), d_description.size());
    crc.process_byte(slot >> 8U);
    crc.process_byte(slot & 0xFFU);
    return static_cast<std::uint32_t>(slot) << 16U | crc.checksum();
}

int sounding::preamble_antenna(int carrier) const
{
    const int groups = (d_format.carriers() + preamble_group - 1) / preamble_group;
    return carrier / preamble_group * std::max(1, d_format.antennas / groups) %
           d_format.antennas;
}

// Each pilot has a twin, mirrored in time and in frequency about the subband's centre. In
// their mean, what is left of a delay or a frequency offset cancels.
int sounding::pilot_antenna(int pilot, int carrier) const
{
    const int width = d_format.subband_carriers;
    const int place = pilot * width + carrier % width;
    return std::min(place, d_format.pilot_symbols() * width - 1 - place) %
           d_format.antennas;
}

void sounding::write(int symbol, std::uint16_t slot, sample* const* antennas) const
{
    for (int antenna = 0; antenna < d_format.antennas; ++antenna) {
        std::fill_n(antennas[antenna], d_format.fft_size, sample());
    }
    const std::uint32_t header = header_of(slot);
    const int pilot = symbol - waveform::preamble_symbols;
    for (int carrier = 0; carrier < d_format.carriers(); ++carrier) {
        sample value = known(symbol, carrier);
        if (symbol == 0) {
            value *= is_in_first_symbol(carrier) ? std::sqrt(2.0F) : 0.0F;
        } else if (symbol == 2) {
            value *= qpsk(header >> (2 * header_pair(carrier)));
        }
        antennas[pilot < 0 ? preamble_antenna(carrier) : pilot_antenna(pilot, carrier)]
                [d_format.bin(carrier)] = value;
    }
}

double sounding::delay(const sample* frame) const
{
    std::complex<double> turn;
    for (int carrier = 1; carrier < d_format.carriers(); ++carrier) {
        if (carrier % preamble_group != 0 &&
            d_format.bin(carrier) == d_format.bin(carrier - 1) + 1) {
            turn += std::complex<double>(received(frame, 1, carrier - 1) /
                                         known(1, carrier - 1)) *
                    std::conj(std::complex<double>(received(frame, 1, carrier) /
                                                   known(1, carrier)));
        }
    }
    const double samples = std::arg(turn) / two_pi * d_format.fft_size;
    return std::isfinite(samples) ? samples : 0.0;
}

std::optional<std::uint16_t> sounding::slot(const sample* frame) const
{
    std::array<std::complex<double>, header_bits / 2> sums{};
    for (int carrier = 0; carrier < d_format.carriers(); ++carrier) {
        sums[header_pair(carrier)] +=
            std::complex<double>(received(frame, 2, carrier) / known(2, carrier)) *
            std::conj(
                std::complex<double>(received(frame, 1, carrier) / known(1, carrier)));
    }
    std::uint32_t header = 0;
    for (auto sum = sums.rbegin(); sum != sums.rend(); ++sum) {
        header =
            header << 2U | (sum->imag() < 0.0 ? 2U : 0U) | (sum->real() < 0.0 ? 1U : 0U);
    }
    const auto number = static_cast<std::uint16_t>(header >> 16U);
    return sums[0] != 0.0 && header == header_of(number) ? std::optional(number)
                                                         : std::nullopt;
}

double sounding::noise_power(const sample* frame) const
{
    double power = 0.0;
    int count = 0;
    for (int carrier = 0; carrier < d_format.carriers(); ++carrier) {
        if (!is_in_first_symbol(carrier)) {
            power += std::norm(std::complex<double>(received(frame, 0, carrier)));
            ++count;
        }
    }
    return power / count;
}

void sounding::estimate(const sample* frame, sample* channels) const
{
    const std::size_t size =
        static_cast<std::size_t>(d_format.subbands) * d_format.antennas;
    std::vector<float> counts(size);
    std::fill_n(channels, size, sample());
    const double slope = two_pi * delay(frame) / d_format.fft_size;
    for (int carrier = 0; carrier < d_format.carriers(); ++carrier) {
        const int from_centre = d_format.bin(carrier) - d_format.fft_size / 2;
        const sample back = std::polar(1.0F, static_cast<float>(slope * from_centre));
        for (int pilot = 0; pilot < d_format.pilot_symbols(); ++pilot) {
            const int symbol = waveform::preamble_symbols + pilot;
            const int at = carrier / d_format.subband_carriers * d_format.antennas +
                           pilot_antenna(pilot, carrier);
            channels[at] += received(frame, symbol, carrier) *
                            std::conj(known(symbol, carrier)) * back;
            ++counts[at];
        }
    }
    std::transform(channels, channels + size, counts.begin(), channels, std::divides());
}

} // namespace gr::tuckercb::kernel
