// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/tuckercb/kernel/scheme.h>

#include "kernel/checks.h"
#include "kernel/statistics/correlation.h"
#include "kernel/statistics/message.h"

#include <boost/crc.hpp>
#include <boost/endian/conversion.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>

namespace gr::tuckercb::kernel
{
namespace
{

std::string to_text(std::int64_t number) { return std::to_string(number); }

std::string to_text(const std::string& word) { return word; }

std::string to_text(const matrix& values)
{
    boost::crc_32_type crc;
    std::for_each_n(values.data(), values.size(), [&](std::complex<double> value) {
        for (const double part : { value.real(), value.imag() }) {
            const auto single = static_cast<float>(part + 0.0); // The sum clears a -0.
            std::uint32_t word = 0;
            std::memcpy(&word, &single, sizeof word);
            word = boost::endian::native_to_big(word);
            crc.process_bytes(&word, sizeof word);
        }
    });
    return "#" + std::to_string(crc.checksum());
}

/// The CRC-32 of a text such as "tdc 8x8 16 1 fit=marginal".
std::uint32_t fingerprint_of(const scheme_settings& settings)
{
    std::string text = settings.name + " " + to_string(settings.shape) + " " +
                       std::to_string(settings.bits) + " " +
                       std::to_string(settings.seed);
    for (const auto& [name, value] : settings.options) {
        text += " " + name + "=" +
                std::visit([](const auto& held) { return to_text(held); }, value);
    }
    boost::crc_32_type crc;
    crc.process_bytes(text.data(), text.size());
    return crc.checksum();
}

} // namespace

scheme::scheme(scheme_settings settings)
    : d_settings(std::move(settings)),
      d_antennas(antennas_in(d_settings.name, d_settings.shape)),
      d_fingerprint(fingerprint_of(d_settings))
{
}

statistics_update scheme::statistics(const matrix& correlation) const
{
    const auto [values, scale] = checked_correlation(name(), correlation, shape());
    // A zero correlation favours no direction, like a white one.
    statistics_update update =
        scale > 0.0 ? fit(values) : fit(matrix::identity(d_antennas));
    if (statistics_numbers() > 0) {
        update.message = seal_statistics(d_fingerprint, update.message);
    }
    return update;
}

codebook::sptr scheme::codebook_from(const bytes& message) const
{
    if (statistics_numbers() == 0 && message.empty()) {
        return initial_codebook();
    }
    return build(open_statistics(d_fingerprint, message));
}

// A scheme without statistics models the channel as white.
statistics_update scheme::fit(const matrix& correlation) const
{
    double power = 0.0;
    std::for_each_n(correlation.data(), correlation.size(), [&](auto value) {
        power += std::norm(value);
    });
    double trace = 0.0;
    for (int i = 0; i < d_antennas; ++i) {
        trace += correlation(i, i).real();
    }
    const std::vector<double> powers(d_antennas, trace / d_antennas);
    return { {}, relative_mismatch(power, powers, powers), powers };
}

codebook::sptr scheme::build(const bytes& /*payload*/) const
{
    return initial_codebook();
}

} // namespace gr::tuckercb::kernel
