// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tuckercb/kernel/coder.h>
#include <gnuradio/tuckercb/kernel/predictor.h>

#include <deque>
#include <optional>

namespace gr::tuckercb::kernel
{

class scheme;
class coder_in_step;

/// What happens to reports on their way, and what the user learns of it. If the scheme
/// has a period of its own, only the slots that have a report count here.
struct feedback_settings {
    /// A coder with memory starts afresh in every so many slots; 0 means never. A station
    /// that has lost a report and cannot say so recovers then.
    int refresh = 0;
    /// The share of reports that a simulation loses. Which ones follows from the seed,
    /// the user and the slot alone.
    double loss = 0.0;
    /// The reports that the user sends after a lost one before it learns of the loss.
    /// Without a value there are no acknowledgements.
    std::optional<int> ack_delay = 0;
    std::uint64_t seed = 1;
    int user = 0;
    /// The number of the first slot.
    std::uint64_t first_slot = 0;
    /// On a real link: how many slots back `encoder::go_back` can reach.
    int history = 0;
};

/// What goes with a report.
struct report_note {
    enum class status { sent, no_direction, lost, not_due };
    using fate = status; ///< The released name.

    status what = status::sent;
    /// Names all that the report builds on: the statistics, and for a scheme with memory
    /// also each report since the fresh start. It only lets the decoder refuse.
    std::uint32_t stamp = 0;
    /// Of the payload; 0 without a direction.
    int bits = 0;
};

/// What an encoder and a decoder share. One thread at a time may use an end.
class TUCKERCB_API link_end
{
public:
    link_end(link_end&&) noexcept;
    link_end& operator=(link_end&&) noexcept;
    virtual ~link_end();

    const scheme& feedback() const { return *d_scheme; }

    /// Takes a statistics message for the slots to come. It refuses a bad one with
    /// `std::invalid_argument`, and then keeps those that it has.
    void set_statistics(const bytes& message);

    /// Goes on as before any statistics.
    void forget_statistics();

    /// Names the statistics in force; 0 without any.
    std::uint32_t epoch() const { return d_epoch; }

    /// So many slots have passed without a report.
    void miss(std::uint64_t slots);

    /// Forgets the slots so far, as for a new drop. The statistics stay.
    virtual void restart();

    /// Saves all that it has been given, or loads that into a new end of the same scheme.
    virtual void serialize(archive& state);

protected:
    explicit link_end(std::shared_ptr<const scheme> feedback);
    link_end(const link_end& other);

    std::shared_ptr<const scheme> d_scheme;
    std::unique_ptr<coder_in_step> d_coder;
    bytes d_statistics;
    std::uint32_t d_epoch = 0;
    std::uint64_t d_slot = 0; ///< It counts those in which a report is due.
    int d_phase = 0;          ///< The next slot's place in the scheme's period.
};

/// The user's end of a link.
class TUCKERCB_API encoder : public link_end
{
public:
    explicit encoder(std::shared_ptr<const scheme> feedback,
                     const feedback_settings& settings = {});
    encoder(const encoder& other);
    encoder(encoder&&) noexcept;
    ~encoder() override;

    /// `channels` is slots x item, at any scale, and `reports` is slots x bytes. Calls of
    /// any size give the same bytes.
    ///
    /// A lost report is zero bytes, and so is that of a channel without a direction. With
    /// memory, such a channel is instead coded as the last one that had a direction, so
    /// that a decoder without the notes stays in step.
    std::vector<report_note>
    encode(const sample* channels, std::size_t slots, std::uint8_t* reports);

    /// Only lets its predictor learn from these slots, as before the first report.
    void observe(const sample* channels, std::size_t slots);

    /// Of the latest slot, an item for each horizon. None if the timing is plain.
    const std::vector<sample>& forecasts() const { return d_forecasts; }

    void restart() override;
    void serialize(archive& state) override;

    /// The station's last report is that of so many slots before the next. Without that
    /// in its `history`, the encoder starts afresh.
    void go_back(std::uint64_t slots);

    /// Whether a channel has all the directions that a report needs.
    bool has_directions(const sample* channel) const;

private:
    std::vector<report_note>
    encode_due(const sample* channels, std::size_t slots, std::uint8_t* reports);
    void restart_coder();
    bool is_lost(std::uint64_t slot) const;
    std::size_t follow_feedback(std::size_t slots);
    void encode_run(const sample* channels,
                    std::size_t slots,
                    std::uint8_t* reports,
                    report_note* notes);

    feedback_settings d_settings;
    predictor d_predictor;
    std::vector<sample> d_forecasts;
    std::vector<sample> d_last_channel;
    /// The coder as it was before a lost report, until the user learns of the loss.
    std::unique_ptr<coder_in_step> d_before_loss;
    std::uint64_t d_loss_known_at = 0;
    /// The coder after each of the latest reports, with its slot.
    std::deque<std::pair<std::uint64_t, std::shared_ptr<const coder_in_step>>> d_history;
};

/// The station's end of a link.
class TUCKERCB_API decoder : public link_end
{
public:
    /// It compares the low `stamp_bits` of stamps.
    explicit decoder(std::shared_ptr<const scheme> feedback, int stamp_bits = 32);

    enum class verdict {
        decoded,
        no_report,   ///< The bytes are none of this scheme.
        out_of_step, ///< The report builds on something that this end does not have.
        not_due, ///< The slot lies between reports, and gets its direction from the last.
    };

    /// Writes a unit-norm direction for each report that it decodes, and zeros for the
    /// rest.
    ///
    /// Without the reports' `stamps`, it trusts that it gets every report and all
    /// statistics in order, and is restarted where the encoder was. Bytes that are not
    /// all zero always start a period.
    std::vector<verdict> decode(const std::uint8_t* reports,
                                std::size_t slots,
                                sample* directions,
                                const std::uint32_t* stamps = nullptr);

    /// For the latest slot, which had no usable report: writes the direction that the
    /// scheme extrapolates, if it can.
    bool conceal(sample* direction) const;

    void restart() override;
    void serialize(archive& state) override;

protected:
    /// Whether the rest of this period has directions, and not zeros.
    bool d_serves_period = false;

private:
    std::vector<verdict> decode_due(const std::uint8_t* reports,
                                    std::size_t slots,
                                    sample* directions,
                                    const std::uint32_t* stamps);
    bool find_origin(const std::uint8_t* report, std::uint32_t stamp);
    bool agree(std::uint32_t one, std::uint32_t other) const
    {
        return ((one ^ other) & d_stamp_mask) == 0;
    }

    std::uint32_t d_stamp_mask;
    std::vector<sample> d_decoded; ///< With a period, the last report's direction.
};

} // namespace gr::tuckercb::kernel
