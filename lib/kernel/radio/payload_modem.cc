// SPDX-License-Identifier: GPL-3.0-or-later
#include "payload_modem.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace gr::tuckercb::kernel
{
namespace
{

constexpr double least_sinr = -30.0;

double decibels(double signal, double disturbance)
{
    const double value = 10.0 * std::log10(signal / disturbance);
    return value > least_sinr ? std::min(value, 99.0) : least_sinr; // NaN is the least.
}

/// Each carrier's least-squares gain, with `prior` as one more observation if there is
/// one.
std::vector<sample> fit_gains(const std::vector<sample>& received,
                              const std::vector<sample>& sent,
                              std::vector<sample> prior,
                              float weight)
{
    std::vector<float> powers(prior.size(), weight);
    std::transform(prior.begin(), prior.end(), prior.begin(), [&](sample gain) {
        return weight * gain;
    });
    for (std::size_t first = 0; first < received.size(); first += prior.size()) {
        for (std::size_t carrier = 0; carrier < prior.size(); ++carrier) {
            prior[carrier] +=
                received[first + carrier] * std::conj(sent[first + carrier]);
            powers[carrier] += std::norm(sent[first + carrier]);
        }
    }
    std::transform(
        prior.begin(), prior.end(), powers.begin(), prior.begin(), std::divides());
    return prior;
}

/// Signal over error, allowing for the share of the error that fitting the gains absorbs.
double data_sinr(const std::vector<sample>& received,
                 const std::vector<sample>& sent,
                 std::size_t carriers)
{
    const std::vector<sample> gains =
        fit_gains(received, sent, std::vector<sample>(carriers), 0.0F);
    double signal = 0.0;
    double error = 0.0;
    for (std::size_t i = 0; i < received.size(); ++i) {
        signal += std::norm(gains[i % carriers]);
        error += std::norm(received[i] - gains[i % carriers] * sent[i]);
    }
    return decibels(signal * static_cast<double>(received.size() - carriers),
                    error * static_cast<double>(received.size()));
}

sample inverse(sample gain)
{
    return std::norm(gain) > 1e-30F ? std::conj(gain) / std::norm(gain) : sample();
}

} // namespace

payload_modem::payload_modem(const waveform& format)
    : d_format(format), d_sounding(format),
      d_codec(format.carriers() * format.data_symbols * format.bits_per_symbol()),
      d_is_qam(format.bits_per_symbol() == 4), d_unit(std::sqrt(d_is_qam ? 0.1F : 0.5F)),
      d_reference(known_symbols(1, format.carriers()))
{
}

// Gray mapping: on each axis, a bit for the sign and for 16-QAM one for the outer ring.
std::vector<sample> payload_modem::data_points(const std::optional<bytes>& payload,
                                               int user,
                                               std::uint16_t slot) const
{
    const bytes bits = d_codec.encode(payload, user, slot);
    auto bit = bits.begin();
    const auto axis = [&] {
        const float sign = *bit++ != 0 ? d_unit : -d_unit;
        return d_is_qam && *bit++ != 0 ? 3.0F * sign : sign;
    };
    std::vector<sample> points;
    while (bit != bits.end()) {
        const float real = axis();
        points.emplace_back(real, axis());
    }
    return points;
}

sample payload_modem::nearest_point(sample value) const
{
    const auto axis = [&](float part) {
        return std::copysign(
            d_is_qam && std::abs(part) > 2.0F * d_unit ? 3.0F * d_unit : d_unit, part);
    };
    return { axis(value.real()), axis(value.imag()) };
}

std::vector<float> payload_modem::soft_bits(const sample* points,
                                            const std::vector<sample>& gains) const
{
    float mean = 1e-30F;
    for (const sample gain : gains) {
        mean += std::norm(gain) / static_cast<float>(gains.size());
    }
    std::vector<float> bits;
    for (int symbol = 0; symbol < d_format.data_symbols; ++symbol) {
        for (const sample gain : gains) {
            const float trust = std::norm(gain) / (mean * d_unit);
            for (const float part : { points->real(), points->imag() }) {
                bits.push_back(trust * part);
                if (d_is_qam) {
                    bits.push_back(trust * (std::abs(part) - 2.0F * d_unit));
                }
            }
            ++points;
        }
    }
    return bits;
}

void payload_modem::modulate(const std::optional<bytes>& payload,
                             int user,
                             std::uint16_t slot,
                             sample* symbols) const
{
    const std::vector<sample> points = data_points(payload, user, slot);
    std::fill_n(symbols, d_format.precoded_symbols() * d_format.fft_size, sample());
    for (int carrier = 0; carrier < d_format.carriers(); ++carrier) {
        sample* const bin = symbols + d_format.bin(carrier);
        bin[user * d_format.fft_size] = d_reference[carrier];
        for (int symbol = 0; symbol < d_format.data_symbols; ++symbol) {
            bin[(d_format.users + symbol) * d_format.fft_size] =
                points[symbol * d_format.carriers() + carrier];
        }
    }
}

double payload_modem::reference_sinr(const sample* frame, int user) const
{
    const double noise = d_sounding.noise_power(frame);
    std::vector<double> powers(d_format.users, -noise);
    for (int other = 0; other < d_format.users; ++other) {
        for (int carrier = 0; carrier < d_format.carriers(); ++carrier) {
            powers[other] +=
                std::norm(
                    frame[(d_format.sounding_symbols() + other) * d_format.fft_size +
                          d_format.bin(carrier)]) /
                d_format.carriers();
        }
    }
    const double own = std::exchange(powers[user], 0.0);
    return decibels(
        own, noise + std::max(0.0, std::accumulate(powers.begin(), powers.end(), 0.0)));
}

payload_modem::reception payload_modem::demodulate(const sample* frame,
                                                   int user,
                                                   std::uint16_t slot,
                                                   sample* points) const
{
    const int carriers = d_format.carriers();
    const auto at = [&](int symbol, int carrier) {
        return frame[(d_format.sounding_symbols() + symbol) * d_format.fft_size +
                     d_format.bin(carrier)];
    };
    std::vector<sample> gains(carriers);
    std::vector<sample> inverses(carriers);
    for (int carrier = 0; carrier < carriers; ++carrier) {
        gains[carrier] = at(user, carrier) * std::conj(d_reference[carrier]);
        inverses[carrier] = inverse(gains[carrier]);
    }

    // Decisions follow the phase that the carriers share, and then refine each one's
    // gain.
    std::vector<sample> received(static_cast<std::size_t>(carriers) *
                                 d_format.data_symbols);
    std::vector<sample> decided(received.size());
    sample back = 1.0F;
    for (int symbol = 0; symbol < d_format.data_symbols; ++symbol) {
        sample agreement;
        for (int carrier = 0; carrier < carriers; ++carrier) {
            const sample value = at(d_format.users + symbol, carrier);
            const sample point = decided[symbol * carriers + carrier] =
                nearest_point(value * back * inverses[carrier]);
            agreement += gains[carrier] * point * std::conj(value);
        }
        back = std::polar(1.0F, std::arg(agreement));
        for (int carrier = 0; carrier < carriers; ++carrier) {
            received[symbol * carriers + carrier] =
                at(d_format.users + symbol, carrier) * back;
        }
    }
    gains = fit_gains(received, decided, gains, 1.0F);
    std::transform(gains.begin(), gains.end(), inverses.begin(), inverse);
    for (std::size_t i = 0; i < received.size(); ++i) {
        const sample point = received[i] * inverses[i % carriers];
        points[i] = std::isfinite(std::norm(point)) ? point : sample();
    }

    packet_codec::packet packet = d_codec.decode(soft_bits(points, gains), user, slot);
    const double sinr =
        packet.sound
            ? data_sinr(received, data_points(packet.payload, user, slot), carriers)
            : reference_sinr(frame, user);
    return { std::move(packet), sinr };
}

} // namespace gr::tuckercb::kernel
