// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/tuckercb/kernel/beamformer.h>

#include "checks.h"
#include "simd/mix.h"

#include <algorithm>
#include <cstring>

namespace gr::tuckercb::kernel
{
namespace
{

constexpr auto who = "beamformer";

/// These many antennas, and samples of each, are written together. The inputs then stay
/// in the cache, and each output is a plain sequence for the prefetcher.
constexpr std::size_t antenna_group = 4;
constexpr std::size_t cached_samples = 512;

} // namespace

beamformer::beamformer(int antennas, int users, const std::vector<int>& bin_subbands)
    : d_antennas(in_range(who, "antennas", antennas, 1, max_antennas)),
      d_users(in_range(who, "users", users, 1, max_users)),
      d_bins(in_range(who, "the number of bins", bin_subbands.size(), 1, 16384))
{
    for (std::size_t bin = 0; bin < d_bins; ++bin) {
        const int subband =
            in_range(who, "a bin's subband", bin_subbands[bin], -1, 16384 / antennas - 1);
        if (d_runs.empty() || d_runs.back().subband != subband) {
            d_runs.push_back({ subband, bin, 0 });
        }
        ++d_runs.back().bins;
        d_subbands = std::max(d_subbands, subband + 1);
    }
    d_weights.resize(d_subbands * d_antennas * d_users);
}

void beamformer::set_beams(const sample* beams, std::size_t count)
{
    if (count != d_weights.size()) {
        refuse(who,
               d_subbands,
               " subbands, ",
               d_users,
               " users and ",
               d_antennas,
               " antennas need ",
               d_weights.size(),
               " values, but the beams have ",
               count);
    }
    if (!is_finite(beams, static_cast<int>(count))) {
        refuse(who, "the beams hold NaN or Inf");
    }
    for (std::size_t first = 0; first < count; first += d_users * d_antennas) {
        for (std::size_t user = 0; user < d_users; ++user) {
            for (std::size_t antenna = 0; antenna < d_antennas; ++antenna) {
                d_weights[first + antenna * d_users + user] = *beams++;
            }
        }
    }
}

void beamformer::process(const sample* const* users,
                         sample* const* antennas,
                         std::size_t items) const
{
    const std::size_t chunk = std::max<std::size_t>(1, cached_samples / d_bins);
    const bool has_gaps = std::any_of(
        d_runs.begin(), d_runs.end(), [](const run& part) { return part.subband < 0; });
    for (std::size_t item = 0; item < items; item += chunk) {
        const std::size_t count = std::min(chunk, items - item);
        const std::size_t start = item * d_bins;
        for (std::size_t first = 0; first < d_antennas; first += antenna_group) {
            const std::size_t rows = std::min(antenna_group, d_antennas - first);
            for (std::size_t row = first; has_gaps && row < first + rows; ++row) {
                std::memset(static_cast<void*>(antennas[row] + start),
                            0,
                            count * d_bins * sizeof(sample));
            }
            for (const run& part : d_runs) {
                if (part.subband >= 0) {
                    // With a single run, the items join into one.
                    mix(&d_weights[(part.subband * d_antennas + first) * d_users],
                        { users, d_users, start + part.first },
                        { antennas + first, rows, start + part.first },
                        part.bins == d_bins ? sample_runs{ count * d_bins }
                                            : sample_runs{ part.bins, count, d_bins });
                }
            }
        }
    }
}

} // namespace gr::tuckercb::kernel
