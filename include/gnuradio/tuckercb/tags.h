// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tuckercb/api.h>

#include <pmt/pmt.h>

#include <optional>

/// The keys of the stream tags. A tag sits on the first slot to which it applies.
namespace gr::tuckercb::tags
{

/// R = E[h h^H], row by row, as a c64vector or a c32vector. For several subbands it is a
/// `kernel::correlation_factor`: a dictionary of `antennas`, `subbands` and the c32vector
/// `factor`, with the f32vector `slopes` if timing offsets were taken out.
TUCKERCB_API const pmt::pmt_t& correlation();

/// A scheme's statistics message, as a u8vector.
TUCKERCB_API const pmt::pmt_t& statistics();

/// The channel's statistics start afresh. The source gives the drop's number.
TUCKERCB_API const pmt::pmt_t& drop();

/// This slot's bytes stand for nothing: its channel had no direction, or, with the value
/// `lost()`, its report was lost. A direction between two reports has `not_due()`.
TUCKERCB_API const pmt::pmt_t& no_report();
TUCKERCB_API const pmt::pmt_t& lost();
TUCKERCB_API const pmt::pmt_t& not_due();

/// On each report of a scheme with memory: its `kernel::report_note::stamp`.
TUCKERCB_API const pmt::pmt_t& stamp();

/// What an item holds: a dictionary of `antennas`, `subbands`, and for an array of
/// several modes `array`, as in 8x4. Several `receivers` are named too.
TUCKERCB_API const pmt::pmt_t& layout();

/// Both sides in words, if the value of such a tag disagrees with a block's settings.
TUCKERCB_API std::optional<std::string> layout_disagreement(const pmt::pmt_t& value,
                                                            int antennas,
                                                            int subbands,
                                                            int receivers = 1);

/// What made the reports: a dictionary of the scheme's `fingerprint`, its `description`,
/// and the `epoch` of the statistics in force, which is 0 without any.
TUCKERCB_API const pmt::pmt_t& scheme();

/// An estimator's promise of a `correlation` tag after every so many items.
TUCKERCB_API const pmt::pmt_t& interval();

/// The `srcid` of a tag that a block sends again when the flowgraph starts again.
TUCKERCB_API const pmt::pmt_t& repeated();

} // namespace gr::tuckercb::tags
