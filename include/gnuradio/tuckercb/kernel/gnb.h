// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tuckercb/kernel/precoder.h>
#include <gnuradio/tuckercb/kernel/scheduler.h>
#include <gnuradio/tuckercb/kernel/scheme.h>

namespace gr::tuckercb::kernel
{

/// All that a UE sends in one slot. Each part may be empty.
struct csi_report {
    /// A statistics message. It always arrives.
    bytes statistics;
    /// The scheme's report, if one is due.
    bytes payload;
    report_note note;
    /// A byte for each layer. It travels with the payload, and is lost with it.
    bytes cqi;
    bool cqi_is_clipped = false;
    /// Of all three parts, without padding, and with the scheme's side bits.
    int bits = 0;
};

/// A decoder that also has a direction when a report is lost: the one that the scheme
/// extrapolates, or else the last one.
class TUCKERCB_API csi_receiver : public decoder
{
public:
    enum class outcome {
        decoded,
        concealed,    ///< The report was lost, or builds on one that was.
        no_direction, ///< The UE had none. This and the next two give zeros.
        no_report,    ///< The bytes are none of this scheme.
        out_of_step,  ///< The report builds on one whose loss nobody announced.
        not_due,      ///< The slot lies between reports.
    };

    explicit csi_receiver(std::shared_ptr<const scheme> feedback);

    /// Takes the reports of several slots, of which all but the first were sent.
    /// `stamps` are as for `decode`.
    std::vector<outcome> receive(const std::uint8_t* reports,
                                 std::size_t slots,
                                 report_note::status first,
                                 const std::uint32_t* stamps,
                                 sample* directions);

    /// The same for what came in one slot, which may have no payload. The result is
    /// `direction()`.
    outcome receive(const csi_report& report);

    /// That of the latest slot.
    const sample* direction() const { return d_held.data(); }

    void restart() override;

private:
    std::vector<sample> d_held;
    bool d_has_lost = false; ///< Whether no report was decoded since one was lost.
};

/// How the gNB sends.
struct downlink_settings {
    /// The first so many UEs are served; with `schedules`, at most so many of all.
    int users = 1;
    /// Total power over noise, in dB.
    double snr = 10.0;
    /// As for `precoder`.
    std::string method = "zf";
    /// Of `rzf`. By default it follows each layer's CQI, as in `scheduler`. While no UE
    /// has sent one, it is `precoder::regularization_for` this SNR.
    std::optional<double> regularization;
    bool schedules = false;
    /// With one for each UE that may be served, in dB, a `link` also runs a `cell`.
    std::vector<double> cell_snrs = {};
};

/// The station's end of the link: decoders -> precoder or scheduler.
class TUCKERCB_API gnb
{
public:
    /// Several downlinks are alternatives, which a study compares on the same reports.
    gnb(const scheme::sptr& feedback,
        int users,
        const std::vector<downlink_settings>& downlinks);

    const scheme& feedback() const { return d_receivers.front().feedback(); }
    int users() const { return static_cast<int>(d_receivers.size()); }
    /// The UEs for which a downlink has beams.
    int users_of(std::size_t downlink) const;

    /// Takes what each UE sent in the next slot, and forms that slot's beams. Where no
    /// report is due or usable, the last CQI stands.
    void step(const std::vector<const csi_report*>& reports, bool forms_beams = true);

    /// An item for each UE.
    std::vector<const sample*> directions() const;
    std::vector<const sample*> beams(std::size_t downlink = 0) const;
    /// A packed one for each layer of each UE.
    const bytes& cqi() const { return d_cqi; }

private:
    struct downlink {
        double snr = 0.0;
        /// With both, the scheduler picks nobody, and only forms the beams from the CQI.
        std::optional<kernel::precoder> precoder;
        std::optional<kernel::scheduler> scheduler;
        std::vector<sample> beams;
    };

    std::vector<csi_receiver> d_receivers;
    bytes d_cqi;
    bool d_has_cqi = false;
    std::vector<downlink> d_downlinks;
};

} // namespace gr::tuckercb::kernel
