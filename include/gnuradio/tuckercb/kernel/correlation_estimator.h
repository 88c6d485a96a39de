// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tuckercb/kernel/correlation.h>

#include <optional>

namespace gr::tuckercb::kernel
{

struct estimator_settings {
    /// How many of the latest snapshots are averaged.
    int window = 256;
    /// Replaces the window: each snapshot weighs this much less than the next, in (0, 1].
    std::optional<double> forgetting;
    /// The fraction of the mean antenna power that is added to the diagonal.
    double loading = 0.0;
    /// With more than one, the estimate is a `factor()`. It has no loading, and even with
    /// `forgetting` it holds no more than the window.
    int subbands = 1;
    /// Pooled subbands are as one subband, and snapshots as several.
    correlation_form form = correlation_form::whole;
    /// Each gives a snapshot of its own, so the estimate is of the station's side alone.
    int receivers = 1;
};

/// The sample correlation of channel snapshots, in double precision.
///
/// The estimate is Hermitian and positive semidefinite, and is divided by the weight of
/// the snapshots that it really holds, so it is unbiased from the first one on.
class TUCKERCB_API correlation_estimator
{
public:
    correlation_estimator(int antennas, const estimator_settings& settings);

    /// Takes one slot. A snapshot without a direction is left out, and gives false.
    bool add(const sample* channel);

    /// Forgets every snapshot.
    void reset();

    bool empty() const { return d_stored == 0 && d_weight == 0.0; }

    /// In the settings' form. It is white while `empty()`.
    correlation current();

    /// For one subband. All zeros while `empty()`.
    matrix estimate();

    /// For several: the weighted snapshots, with their timing offsets taken out.
    correlation_factor factor() const;

private:
    void fold_stored();

    bool add_snapshot(const sample* channel);

    bool keeps_rows() const
    {
        return d_settings.subbands > 1 || d_settings.form == correlation_form::snapshots;
    }

    layout d_layout;
    estimator_settings d_settings; ///< In snapshots, of which a slot may hold several.
    int d_length;                  ///< Of a snapshot.
    int d_capacity;
    std::vector<sample> d_snapshots; ///< The window, or a batch that awaits folding.
    int d_stored = 0;
    int d_next = 0;
    matrix d_sum;
    double d_weight = 0.0;
};

/// An estimator with the timing of its updates: one is due every `interval` slots, from
/// the slots before it. With `hold`, a drop's first update is also its last.
class TUCKERCB_API periodic_estimator
{
public:
    periodic_estimator(int antennas,
                       const estimator_settings& settings,
                       int interval,
                       bool hold);

    /// Tells whether `current()` is due as an update with the slot that begins.
    bool begin_slot();
    /// Takes that slot, and tells whether it was usable.
    bool add(const sample* channel);
    correlation current() { return d_estimator.current(); }

    /// For a new drop. Tells whether an update is due, to take the last one back.
    bool restart();

    int interval() const { return d_interval; }
    /// Forgets the slots that do not fill a group of so many, in the time to the update.
    void round_down(int group) { d_waited -= d_waited % group; }

private:
    correlation_estimator d_estimator;
    int d_length;
    int d_interval;
    bool d_hold;
    int d_waited = 0;
    bool d_has_updated = false; ///< In this drop.
};

} // namespace gr::tuckercb::kernel
