// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

/// Reports of the 3GPP codebooks as the standard has them. Each function refuses any
/// other scheme, and bytes that are no report.

#include <gnuradio/tuckercb/kernel/scheme.h>

namespace gr::tuckercb::kernel
{

/// Uplink control information, in the order of TS 38.212 clause 6.3.2.1.2. Each byte
/// holds one bit.
struct uci_report {
    /// The rank indicator, the wideband CQI, and for eType II the count of coefficients.
    bytes part1;
    /// eType II's groups 0, 1 and 2, or Type I's wideband, even and odd subbands.
    std::vector<bytes> part2;
};

/// A report of fixed rank has no CQI of its own, and takes `cqi`.
TUCKERCB_API uci_report to_uci(const scheme& feedback,
                               const std::uint8_t* report,
                               int cqi = 0);

/// `part2` is its groups in a row. The last one or two may be omitted (TS 38.214 clause
/// 5.2.3); docs/layers.md says what the report then holds.
TUCKERCB_API bytes from_uci(const scheme& feedback,
                            const bytes& part1,
                            const bytes& part2);

/// The standard's indices, with the `rank`.
TUCKERCB_API report_indices standard_indices(const scheme& feedback,
                                             const std::uint8_t* report);

/// W for each subband, with a row for each port in the standard's order and a column for
/// each layer. A predicted PMI has the subbands of each of its N4 intervals in turn.
TUCKERCB_API std::vector<matrix> standard_precoders(const scheme& feedback,
                                                    const std::uint8_t* report);

} // namespace gr::tuckercb::kernel
