// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/tuckercb/kernel/codebook.h>

#include "checks.h"

#include <algorithm>
#include <cmath>

namespace gr::tuckercb::kernel
{
namespace
{

/// Channels are searched this many at a time, which bounds the memory of a call.
std::size_t batch_for(int item_length) { return std::clamp(65536 / item_length, 1, 64); }

/// Copies at unit norm. Returns false, and writes nothing, if there is no direction.
template <typename From, typename To>
bool unit_copy(const From* values, int size, To* result)
{
    double power = 0.0;
    for (int i = 0; i < size; ++i) {
        power += std::norm(std::complex<double>(values[i]));
    }
    if (!(power > 0.0 && std::isfinite(power))) {
        return false;
    }
    const double scale = 1.0 / std::sqrt(power);
    for (int i = 0; i < size; ++i) {
        result[i] = To(std::complex<double>(values[i]) * scale);
    }
    return true;
}

} // namespace

std::vector<std::size_t>
codebook::encode(const sample* channels, std::size_t slots, std::uint8_t* reports) const
{
    const std::size_t width = report_bytes();
    std::fill_n(reports, slots * width, 0);
    std::vector<std::size_t> skipped;
    for (std::size_t slot = 0; slot < slots;) {
        std::vector<std::size_t> taken;
        for (; slot < slots && taken.size() < batch_for(d_item_length); ++slot) {
            (has_direction(channels + slot * d_item_length, d_item_length) ? taken
                                                                           : skipped)
                .push_back(slot);
        }
        if (taken.empty()) {
            break;
        }
        matrix rows(static_cast<int>(taken.size()), d_item_length);
        for (int row = 0; row < rows.rows(); ++row) {
            unit_copy(
                channels + taken[row] * d_item_length, d_item_length, &rows(row, 0));
        }
        bytes found(taken.size() * width);
        quantize(rows, found.data());
        for (std::size_t row = 0; row < taken.size(); ++row) {
            std::copy_n(&found[row * width], width, reports + taken[row] * width);
        }
    }
    return skipped;
}

std::vector<std::size_t>
codebook::decode(const std::uint8_t* reports, std::size_t slots, sample* directions) const
{
    const int leading_bits = d_bits - 8 * (report_bytes() - 1);
    std::vector<std::size_t> skipped;
    for (std::size_t slot = 0; slot < slots; ++slot) {
        const std::uint8_t* const report = reports + slot * report_bytes();
        sample* const direction = directions + slot * direction_length();
        bool is_valid = report[0] >> leading_bits == 0;
        const auto values =
            is_valid ? reconstruct(report) : std::vector<std::complex<double>>();
        for (int at = 0; is_valid && at < direction_length(); at += d_layer_length) {
            is_valid = unit_copy(&values[at], d_layer_length, direction + at);
        }
        if (!is_valid) {
            std::fill_n(direction, direction_length(), sample());
            skipped.push_back(slot);
        }
    }
    return skipped;
}

std::vector<sample> codebook::codewords() const
{
    check_storage("codewords",
                  "a list of 2^" + std::to_string(d_bits) + " directions",
                  std::ldexp(direction_length(), d_bits));
    const std::size_t count = std::size_t{ 1 } << d_bits;
    std::vector<sample> directions(count * direction_length());
    bytes report(report_bytes());
    for (std::size_t index = 0; index < count; ++index) {
        write_index(index, report.data());
        decode(report.data(), 1, &directions[index * direction_length()]);
    }
    return directions;
}

report_indices codebook::indices(const std::uint8_t* report) const
{
    if (d_bits > 63) {
        return { { "bytes", std::vector<int>(report, report + report_bytes()) } };
    }
    return { { "index", static_cast<std::int64_t>(read_index(report)) } };
}

void codebook::write_index(std::uint64_t index, std::uint8_t* report) const
{
    for (int i = report_bytes(); i-- > 0; index >>= 8U) {
        report[i] = static_cast<std::uint8_t>(index);
    }
}

std::uint64_t codebook::read_index(const std::uint8_t* report) const
{
    std::uint64_t index = 0;
    for (int i = 0; i < report_bytes(); ++i) {
        index = index << 8U | report[i];
    }
    return index;
}

} // namespace gr::tuckercb::kernel
