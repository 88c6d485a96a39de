// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tuckercb/kernel/correlation_estimator.h>
#include <gnuradio/tuckercb/kernel/gnb.h>
#include <gnuradio/tuckercb/kernel/predictor.h>

namespace gr::tuckercb::kernel
{

struct ue_settings {
    /// The slots that the predictor looks ahead; 0 reports the measurement itself.
    int ahead = 0;
    /// Of the estimator, in slots. See `estimator_settings` and `periodic_estimator`.
    int window = 256;
    std::optional<double> forgetting;
    int interval = 128;
    bool hold = false;
    /// False leaves the correlation to `set_correlation`.
    bool estimates = true;
    /// The slot of the first report. Until then the UE only learns.
    std::uint64_t first_report = 0;
    /// The slots from one report to the next. A scheme with a period of its own keeps it.
    int period = 1;
    bool sends_cqi = false;
    /// It counts in reports, not in slots: a coder sees only the slots that it reports.
    feedback_settings feedback;
};

/// The user's end of the link: channel -> predictor -> statistics -> encoder.
class TUCKERCB_API ue
{
public:
    explicit ue(const scheme::sptr& feedback, const ue_settings& settings = {});

    const scheme& feedback() const { return d_encoder.feedback(); }

    /// Sends statistics for this correlation with the next slot.
    void set_correlation(const correlation& known);

    /// Takes the measured channels of the next slots, and gives what it sends in each.
    /// Calls of any size give the same bytes; larger ones let a search run in batches.
    ///
    /// The estimator learns from `snapshots` if there are any, and otherwise from the
    /// channels that are reported.
    std::vector<csi_report> step(const sample* channels,
                                 std::size_t slots = 1,
                                 const sample* snapshots = nullptr);

private:
    const sample* channel_to_report(const sample* channel);
    void encode_waiting();

    ue_settings d_settings;
    predictor d_predictor;
    std::optional<periodic_estimator> d_estimator;
    encoder d_encoder;
    /// Decodes the UE's own reports, for their CQI.
    std::optional<csi_receiver> d_own_receiver;
    bytes d_statistics; ///< A message for the next slot.
    std::vector<sample> d_last_channel;
    /// The channels that are due under the present statistics, and where their reports
    /// go.
    std::vector<sample> d_waiting;
    std::vector<csi_report*> d_places;
    std::uint64_t d_slot = 0;
};

} // namespace gr::tuckercb::kernel
