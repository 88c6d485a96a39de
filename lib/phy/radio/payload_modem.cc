// SPDX-License-Identifier: GPL-3.0-or-later
#include "payload_modem.h"

#include "channel/angles.h"

#include <utility>

namespace gr::tuckercb::kernel
{
namespace
{

/// One symbol in each column.
using grid = Eigen::ArrayXXcf;

/// Each carrier's least-squares gain, with `prior` as `weight` more observations.
Eigen::ArrayXcf fit_gains(const grid& received,
                          const grid& sent,
                          const Eigen::ArrayXcf& prior,
                          float weight)
{
    Eigen::ArrayXcf sums = weight * prior;
    Eigen::ArrayXf powers = Eigen::ArrayXf::Constant(prior.size(), weight);
    for (Eigen::Index symbol = 0; symbol < sent.cols(); ++symbol) {
        sums += received.col(symbol) * sent.col(symbol).conjugate();
        powers += sent.col(symbol).abs2();
    }
    return sums * powers.inverse();
}

/// Signal over error, allowing for the share of the error that fitting the gains absorbs.
double data_sinr(const grid& received, const grid& sent)
{
    const Eigen::ArrayXcf gains =
        fit_gains(received, sent, Eigen::ArrayXcf::Zero(sent.rows()), 0.0F);
    const grid errors = received - sent.colwise() * gains;
    return decibels(gains.matrix().squaredNorm() * static_cast<double>(sent.cols() - 1),
                    errors.matrix().squaredNorm());
}

Eigen::ArrayXcf inverses_of(const Eigen::ArrayXcf& gains)
{
    return gains.unaryExpr([](sample gain) {
        return std::norm(gain) > 1e-30F ? std::conj(gain) / std::norm(gain) : sample();
    });
}

/// Turns each symbol back by the phase that its carriers share, and returns the
/// decisions. Points that lie closer together take more rounds to pull in. `steps` gets
/// the angle by which each symbol is turned beyond the one before.
grid follow_phase(grid& received,
                  const Eigen::ArrayXcf& gains,
                  const qam& points,
                  int rounds,
                  Eigen::ArrayXf& steps)
{
    const Eigen::ArrayXcf inverses = inverses_of(gains);
    const Eigen::ArrayXf weights = gains.abs2();
    const auto carriers = static_cast<int>(gains.size());
    grid decided(carriers, received.cols());
    Eigen::ArrayXcf equalised(carriers);
    sample back = 1.0F;
    for (Eigen::Index symbol = 0; symbol < received.cols(); ++symbol) {
        const sample before = back;
        for (int round = 0; round < rounds; ++round) {
            equalised = received.col(symbol) * inverses * back;
            points.nearest(equalised.data(), carriers, decided.col(symbol).data());
            const sample agreement =
                (decided.col(symbol) * equalised.conjugate() * weights).sum();
            back = std::polar(1.0F, std::arg(back * agreement));
        }
        received.col(symbol) *= back;
        steps[symbol] = std::arg(back * std::conj(before));
    }
    return decided;
}

Eigen::ArrayXcf phasors(const Eigen::ArrayXf& angles)
{
    return angles.unaryExpr([](float angle) { return std::polar(1.0F, angle); });
}

} // namespace

payload_modem::payload_modem(const waveform& format)
    : d_format(format), d_sounding(format), d_bins(format.carriers())
{
    for (const mcs& rate : mcs_table(format)) {
        const std::vector<sample> known =
            known_symbols(1 + d_modes.size(), format.carriers());
        d_modes.push_back({ qam(rate.bits_per_symbol),
                            rate.bits_per_symbol,
                            packet_codec(format.carriers() * format.data_symbols, rate),
                            Eigen::ArrayXcf::Map(known.data(), format.carriers()) });
    }
    for (int carrier = 0; carrier < format.carriers(); ++carrier) {
        const int from_centre = format.bin(carrier) - format.fft_size / 2;
        d_bins[carrier] = static_cast<float>(from_centre);
    }
}

void payload_modem::modulate(
    const packet& sent, int rate, int user, std::uint16_t slot, sample* symbols) const
{
    const int half = d_format.carriers() / 2;
    const auto place = [&](const sample* values, int symbol) {
        sample* const bins = symbols + symbol * d_format.fft_size;
        std::copy_n(values, half, bins + d_format.bin(0));
        std::copy_n(values + half, half, bins + d_format.bin(half));
    };
    const mode& used = d_modes[rate];
    const std::vector<sample> points =
        used.points.points_of(used.codec.encode(sent, user, slot));
    std::fill_n(symbols, d_format.precoded_symbols() * d_format.fft_size, sample());
    place(used.reference.data(), user);
    for (int symbol = 0; symbol < d_format.data_symbols; ++symbol) {
        place(&points[symbol * d_format.carriers()], d_format.users + symbol);
    }
}

Eigen::ArrayXcf payload_modem::carriers_of(const sample* frame, int precoded_symbol) const
{
    const int half = d_format.carriers() / 2;
    frame += (d_format.sounding_symbols() + precoded_symbol) * d_format.fft_size;
    Eigen::ArrayXcf values(2 * half);
    std::copy_n(frame + d_format.bin(0), half, values.data());
    std::copy_n(frame + d_format.bin(half), half, values.data() + half);
    return values;
}

// Over the neighbouring carriers that share a beam.
std::complex<double> payload_modem::neighbour_turn(const Eigen::ArrayXcf& gains) const
{
    const int width = d_format.subband_carriers;
    std::complex<double> turn;
    for (int first = 0; first < gains.size(); first += width) {
        turn += gains.segment(first, width - 1)
                    .matrix()
                    .dot(gains.segment(first + 1, width - 1).matrix());
    }
    return turn;
}

// Only the right reference leaves gains that change smoothly from carrier to carrier.
int payload_modem::rate_of(const Eigen::ArrayXcf& reference) const
{
    std::vector<double> fits;
    for (const mode& one : d_modes) {
        fits.push_back(std::norm(neighbour_turn(reference * one.reference.conjugate())));
    }
    return static_cast<int>(std::max_element(fits.begin(), fits.end()) - fits.begin());
}

// Draws the gains toward a straight line in each subband, as far as noise explains their
// distance from it. Returns how many observations each is then worth.
float payload_modem::smooth(Eigen::ArrayXcf& gains, double noise) const
{
    const int width = d_format.subband_carriers;
    const Eigen::ArrayXcf delay =
        phasors(d_bins * static_cast<float>(std::arg(neighbour_turn(gains))));
    Eigen::ArrayXcf line = gains * delay.conjugate();
    for (int first = 0; first < gains.size(); first += width) {
        const Eigen::ArrayXf places =
            d_bins.segment(first, width) - d_bins.segment(first, width).mean();
        auto own = line.segment(first, width);
        const sample slope = (own * places).sum() / places.square().sum();
        own = own.mean() + slope * places;
    }
    line *= delay;
    const double expected = noise * d_format.subbands * (width - 2);
    const double found = (gains - line).matrix().squaredNorm();
    const auto share = static_cast<float>(found > expected ? expected / found : 1.0);
    gains += share * (line - gains);
    return 1.0F / (1.0F - share * (1.0F - 2.0F / static_cast<float>(width)));
}

// A sample clock that is fast makes each symbol seem later than the one before.
Eigen::ArrayXXcf
payload_modem::data_of(const sample* frame, int user, double clock_offset) const
{
    const auto slope = static_cast<float>(two_pi * 1e-6 * clock_offset *
                                          (d_format.fft_size + d_format.cyclic_prefix) /
                                          d_format.fft_size);
    const Eigen::ArrayXcf step = phasors(d_bins * slope);
    Eigen::ArrayXcf turn =
        phasors(d_bins * slope * static_cast<float>(d_format.users - user));
    grid received(d_format.carriers(), d_format.data_symbols);
    for (int symbol = 0; symbol < d_format.data_symbols; ++symbol, turn *= step) {
        received.col(symbol) = carriers_of(frame, d_format.users + symbol) * turn;
    }
    return received;
}

double payload_modem::reference_sinr(const sample* frame, int user, double noise) const
{
    const auto power = [&](int of) {
        return carriers_of(frame, of).abs2().mean() - noise;
    };
    double leaked = 0.0;
    for (int other = 0; other < d_format.users; ++other) {
        leaked += other == user ? 0.0 : power(other);
    }
    return decibels(power(user), noise + std::max(0.0, leaked));
}

payload_modem::reception payload_modem::demodulate(const sample* frame,
                                                   int user,
                                                   std::uint16_t slot,
                                                   double clock_offset,
                                                   sample* points) const
{
    const double noise = d_sounding.noise_power(frame);
    Eigen::ArrayXcf gains = carriers_of(frame, user);
    reception result{ {}, rate_of(gains), reference_sinr(frame, user, noise) };
    const mode& used = d_modes[result.rate];
    gains *= used.reference.conjugate();
    const float weight = smooth(gains, noise);

    grid received = data_of(frame, user, clock_offset);
    Eigen::ArrayXf steps(received.cols());
    const grid decided =
        follow_phase(received, gains, used.points, used.bits_per_symbol / 2, steps);
    gains = fit_gains(received, decided, gains, weight);
    Eigen::Map<grid> equalised(points, received.rows(), received.cols());
    equalised = received.colwise() * inverses_of(gains);
    if (!std::isfinite(equalised.matrix().squaredNorm())) {
        equalised.setZero();
        return result;
    }

    const Eigen::ArrayXf trust = gains.abs2() / (gains.abs2().mean() + 1e-30F);
    const auto decode = [&](const grid& values) {
        std::vector<float> soft(values.size() * used.bits_per_symbol);
        float* next = soft.data();
        for (Eigen::Index symbol = 0; symbol < values.cols(); ++symbol) {
            for (Eigen::Index carrier = 0; carrier < trust.size(); ++carrier) {
                next =
                    used.points.soft_bits(values(carrier, symbol), trust[carrier], next);
            }
        }
        return used.codec.decode(soft, user, slot);
    };
    result.arrived = decode(equalised);
    // Phase noise of over an eighth of a turn makes the decisions slip by a quarter.
    for (int attempt = 0; attempt < 3 && !result.arrived && result.sinr > 3.0;
         ++attempt) {
        Eigen::Index first = 0;
        steps.abs().maxCoeff(&first);
        const sample quarter(0.0F,
                             std::exchange(steps[first], 0.0F) > 0.0F ? -1.0F : 1.0F);
        grid turned = equalised;
        turned.rightCols(turned.cols() - first) *= quarter;
        if ((result.arrived = decode(turned))) {
            equalised = turned;
            received.rightCols(turned.cols() - first) *= quarter;
        }
    }
    if (result.arrived) {
        const std::vector<sample> sent =
            used.points.points_of(used.codec.encode(*result.arrived, user, slot));
        result.sinr =
            data_sinr(received, grid::Map(sent.data(), received.rows(), received.cols()));
    }
    return result;
}

} // namespace gr::tuckercb::kernel
