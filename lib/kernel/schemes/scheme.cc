// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/tuckercb/kernel/scheme.h>

#include "kernel/checks.h"
#include "kernel/statistics/correlation.h"
#include "kernel/statistics/message.h"
#include "kernel/statistics/spectrum.h"
#include "kernel/statistics/timing.h"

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

std::string to_text(const scheme_options& options, const std::string& separator)
{
    std::string text;
    for (const auto& [name, value] : options) {
        text += separator + name + "=" +
                std::visit([](const auto& held) { return to_text(held); }, value);
    }
    return text;
}

/// The CRC-32 of a text such as "tdc 8x8 16 1 fit=marginal".
std::uint32_t fingerprint_of(const scheme_settings& settings)
{
    const std::string text = settings.name + " " + to_string(settings.shape) + " " +
                             std::to_string(settings.bits) + " " +
                             std::to_string(settings.seed) +
                             to_text(settings.options, " ");
    boost::crc_32_type crc;
    crc.process_bytes(text.data(), text.size());
    return crc.checksum();
}

} // namespace

scheme::scheme(scheme_settings settings)
    : d_settings(std::move(settings)),
      d_item_length(item_length_of(d_settings.name, d_settings.shape)),
      d_fingerprint(fingerprint_of(d_settings))
{
}

std::string scheme::description() const
{
    return name() + " for " + counted(antennas(), "antenna") + " in " +
           counted(subbands(), "subband") + " (shape " + to_string(shape()) + ", " +
           counted(bits(), "bit") + ", seed " + std::to_string(seed()) +
           to_text(options(), ", ") + ")";
}

statistics_update scheme::statistics(const matrix& correlation) const
{
    if (d_item_length > max_antennas) {
        refuse(name(),
               "a correlation matrix may have ",
               max_antennas,
               " rows, but an item has ",
               d_item_length,
               " values; give snapshots instead");
    }
    if (correlation.rows() != correlation.columns() &&
        correlation.columns() == d_item_length) {
        refuse(name(),
               "the correlation is ",
               correlation.rows(),
               "x",
               correlation.columns(),
               ", but must be square; channels are given as snapshots");
    }
    const auto [values, scale] = checked_correlation(name(), correlation, shape());
    // A zero correlation favours no direction, like a white one.
    return sealed(scale > 0.0 ? fit(values) : fit(matrix::identity(d_item_length)));
}

statistics_update scheme::statistics(const correlation_factor& factor) const
{
    if (factor.antennas != antennas() ||
        (subbands() > 1 && factor.subbands != subbands())) {
        refuse(name(),
               "shape ",
               to_string(shape()),
               " has ",
               antennas(),
               " antennas in ",
               subbands(),
               " subbands, but the correlation has ",
               factor.antennas,
               " in ",
               factor.subbands);
    }
    if (factor.rows.size() % item_length_of(name(), factor.antennas, factor.subbands) !=
        0) {
        refuse(name(), "the correlation's factor ends in the middle of a row");
    }
    bool any = false;
    for (std::size_t at = 0; at < factor.rows.size(); at += d_item_length) {
        if (!is_finite(&factor.rows[at], d_item_length)) {
            refuse(name(), "the correlation holds NaN or Inf");
        }
        any = any || has_direction(&factor.rows[at], d_item_length);
    }
    if (!any || factor.slopes.empty() || subbands() == 1 || aligns_timing()) {
        return sealed(any ? fit_factor(factor.rows) : fit_factor({}));
    }
    if (factor.slopes.size() != factor.rows.size() / d_item_length ||
        !std::all_of(factor.slopes.begin(), factor.slopes.end(), [](float slope) {
            return std::isfinite(slope);
        })) {
        refuse(name(), "the correlation's factor needs one finite slope for each row");
    }
    return sealed(fit_factor(with_timing_offsets(factor)));
}

statistics_update scheme::sealed(statistics_update update) const
{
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
    for (int i = 0; i < d_item_length; ++i) {
        trace += correlation(i, i).real();
    }
    const std::vector<double> powers(d_item_length, trace / d_item_length);
    return { {}, relative_mismatch(power, powers, powers), powers };
}

statistics_update scheme::fit_factor(const std::vector<sample>& rows) const
{
    if (statistics_numbers() == 0) {
        const std::vector<double> powers(d_item_length, 1.0 / d_item_length);
        const double power = rows.empty() ? powers[0]
                                          : spectrum_of_rows(rows, d_item_length, 16)
                                                .factor.colwise()
                                                .squaredNorm()
                                                .squaredNorm();
        return { {}, relative_mismatch(power, powers, powers), powers };
    }
    return fit(rows.empty()
                   ? matrix::identity(d_item_length)
                   : checked_correlation(
                         name(), correlation_of_rows(rows, d_item_length), shape())
                         .values);
}

codebook::sptr scheme::build(const bytes& /*payload*/) const
{
    return initial_codebook();
}

} // namespace gr::tuckercb::kernel
