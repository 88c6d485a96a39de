// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tuckercb/kernel/cell.h>
#include <gnuradio/tuckercb/kernel/link_meter.h>
#include <gnuradio/tuckercb/kernel/ue.h>

#include <deque>

namespace gr::tuckercb::kernel
{

/// One drop without a flowgraph: the UEs, the gNB and a meter for each downlink, in a
/// plain loop. For one seed it gives the same bytes and figures as the blocks.
class TUCKERCB_API link
{
public:
    /// Each is slots x downlinks x users. All but the bits are NaN where a slot is not
    /// scored, or a user is not served.
    struct slot_figures {
        std::vector<float> sgcs, nmse, rate, bits;
    };

    /// What a UE has sent so far.
    struct traffic {
        std::uint64_t reports = 0, report_bits = 0;
        std::uint64_t updates = 0, statistics_bits = 0;
        std::uint64_t clipped_cqi = 0;
        /// The processor's time for all that: the one figure that differs from run to
        /// run.
        double seconds = 0.0;
    };

    /// Each UE gets `settings` with its own number. The gNB sends from slot `warm_up` on,
    /// and its beams meet the channels of `delay` slots later.
    link(const scheme::sptr& feedback,
         int users,
         ue_settings settings,
         const std::vector<downlink_settings>& downlinks,
         int delay,
         std::uint64_t warm_up);

    const scheme& feedback() const { return d_gnb.feedback(); }
    std::vector<ue>& ues() { return d_ues; }

    /// Runs the next slots. Each array is users x slots x item, and `snapshots` may be
    /// null. The size of the calls changes nothing.
    slot_figures run(const sample* truth,
                     const sample* measured,
                     const sample* snapshots,
                     std::size_t slots);

    const std::vector<link_meter>& meters() const { return d_meters; }
    /// For each downlink that has `cell_snrs`. It serves the slots that the meter scores.
    const std::vector<std::optional<cell>>& cells() const { return d_cells; }
    const std::vector<traffic>& sent() const { return d_sent; }

private:
    /// What the gNB knew in one slot.
    struct known_csi {
        std::vector<sample> directions;
        bytes cqi;
    };

    void remember_csi();
    void score(const std::vector<const sample*>& channels,
               const std::vector<const csi_report*>& reports,
               slot_figures& figures);

    std::vector<ue> d_ues;
    gnb d_gnb;
    std::vector<link_meter> d_meters;
    std::vector<std::optional<cell>> d_cells;
    std::deque<known_csi> d_known; ///< For the cells: from `delay` slots ago until now.
    std::vector<traffic> d_sent;
    std::size_t d_delay;
    std::uint64_t d_warm_up;
    std::uint64_t d_slot = 0;
};

} // namespace gr::tuckercb::kernel
