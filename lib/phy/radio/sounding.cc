// SPDX-License-Identifier: GPL-3.0-or-later
#include "sounding.h"

#include "channel/angles.h"
#include "checks.h"
#include "random.h"

#include <boost/crc.hpp>

#include <algorithm>
#include <array>
#include <bitset>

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

/// The same for a request, on every second carrier. 16 stands for none.
int request_pair(const waveform& format, int carrier)
{
    constexpr int pairs = 12;
    const int place = carrier / 2;
    return format.bin(carrier) % 2 == 0 ? (place + 5 * (place / pairs)) % pairs : 16;
}

std::uint32_t checked_request(std::uint16_t request, std::uint16_t slot)
{
    boost::crc_optimal<8, 0x07> crc;
    for (const std::uint16_t word : { slot, request }) {
        crc.process_byte(word >> 8U);
        crc.process_byte(word & 0xFFU);
    }
    return static_cast<std::uint32_t>(request) << 8U | crc.checksum();
}

sample qpsk(std::uint64_t bits)
{
    const float part = std::sqrt(0.5F);
    return { (bits & 1U) != 0 ? -part : part, (bits & 2U) != 0 ? -part : part };
}

} // namespace

double decibels(double signal, double disturbance)
{
    constexpr double least = -30.0;
    const double value = 10.0 * std::log10(signal / disturbance);
    return value > least ? std::min(value, 99.0) : least;
}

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
      d_description((format.is_adaptive() ? "2 " : "1 ") +
                    to_string({ format.antennas,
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

void sounding::write(int symbol,
                     std::uint16_t slot,
                     std::uint16_t request,
                     sample* const* antennas) const
{
    for (int antenna = 0; antenna < d_format.antennas; ++antenna) {
        std::fill_n(antennas[antenna], d_format.fft_size, sample());
    }
    const std::uint32_t header = header_of(slot);
    const std::uint64_t asked = checked_request(request, slot);
    const int pilot = symbol - waveform::preamble_symbols;
    for (int carrier = 0; carrier < d_format.carriers(); ++carrier) {
        sample value = known(symbol, carrier);
        if (symbol == 0) {
            value *= is_in_first_symbol(carrier) ? std::sqrt(2.0F) : 0.0F;
            if (d_format.is_adaptive()) {
                value *= qpsk(asked >> (2 * request_pair(d_format, carrier)));
            }
        } else if (symbol == 2) {
            value *= qpsk(header >> (2 * header_pair(carrier)));
        }
        antennas[pilot < 0 ? preamble_antenna(carrier) : pilot_antenna(pilot, carrier)]
                [d_format.bin(carrier)] = value;
    }
}

// The sum over neighbouring carriers of symbol 1 that share an antenna.
std::complex<double> sounding::neighbour_turn(const sample* frame, int shift) const
{
    const int size = d_format.fft_size;
    const auto gain = [&](int carrier) {
        return std::complex<double>(
            frame[size + (d_format.bin(carrier) + shift + size) % size] *
            std::conj(known(1, carrier)));
    };
    std::complex<double> turn;
    for (int carrier = 1; carrier < d_format.carriers(); ++carrier) {
        if (carrier % preamble_group != 0 &&
            d_format.bin(carrier) == d_format.bin(carrier - 1) + 1) {
            turn += gain(carrier - 1) * std::conj(gain(carrier));
        }
    }
    return turn;
}

double sounding::delay(const sample* frame) const
{
    const double samples =
        std::arg(neighbour_turn(frame, 0)) / two_pi * d_format.fft_size;
    return std::isfinite(samples) ? samples : 0.0;
}

int sounding::bin_shift(const sample* frame) const
{
    int best = 0;
    double most = 0.0;
    for (int shift = -8; shift <= 8; shift += 2) {
        if (const double fit = std::norm(neighbour_turn(frame, shift)); fit > most) {
            most = fit;
            best = shift;
        }
    }
    return best;
}

template <typename Pair>
std::uint32_t
sounding::read_bits(const sample* frame, int symbol, const Pair& pair_of) const
{
    std::array<std::complex<double>, header_bits / 2 + 1> sums{};
    for (int carrier = 0; carrier < d_format.carriers(); ++carrier) {
        const auto gain = [&](int of) {
            return std::complex<double>(received(frame, of, carrier) *
                                        std::conj(known(of, carrier)));
        };
        sums.at(pair_of(carrier)) += gain(symbol) * std::conj(gain(1));
    }
    std::uint32_t bits = 0;
    for (auto sum = sums.rbegin() + 1; sum != sums.rend(); ++sum) {
        bits = bits << 2U | (sum->imag() < 0.0 ? 2U : 0U) | (sum->real() < 0.0 ? 1U : 0U);
    }
    return bits;
}

std::optional<std::uint16_t> sounding::slot(const sample* frame,
                                            std::optional<std::uint16_t> expected) const
{
    const std::uint32_t header = read_bits(frame, 2, header_pair);
    const auto number = static_cast<std::uint16_t>(header >> 16U);
    if (header == 0) { // Silence
        return std::nullopt;
    }
    if (header == header_of(number)) {
        return number;
    }
    // Noise comes within four bits once in 100,000 times.
    return expected &&
                   std::bitset<header_bits>(header ^ header_of(*expected)).count() <= 4
               ? expected
               : std::nullopt;
}

std::optional<user_request> sounding::request(const sample* frame,
                                              std::uint16_t slot) const
{
    const std::uint32_t bits =
        read_bits(frame, 0, [&](int carrier) { return request_pair(d_format, carrier); });
    const auto request = static_cast<std::uint16_t>(bits >> 8U);
    return bits == checked_request(request, slot) ? user_request::unpack(request)
                                                  : std::nullopt;
}

double sounding::snr(const sample* frame) const
{
    double power = 0.0;
    for (int carrier = 0; carrier < d_format.carriers(); ++carrier) {
        power += std::norm(std::complex<double>(received(frame, 1, carrier)));
    }
    const double noise = noise_power(frame);
    return decibels(power / d_format.carriers() - noise, noise);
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
