// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tuckercb/kernel/codebook.h>
#include <gnuradio/tuckercb/kernel/correlation.h>
#include <gnuradio/tuckercb/kernel/link_ends.h>

#include <map>
#include <string>
#include <variant>

namespace gr::tuckercb::kernel
{

using option_value = std::variant<std::int64_t, std::string, matrix, double>;
using scheme_options = std::map<std::string, option_value>;

/// Everything on which the two ends of a link agree.
struct TUCKERCB_API scheme_settings {
    std::string name;
    tensor_shape shape;
    int bits = 16;
    std::uint64_t seed = 1;
    scheme_options options;
    /// Of the options that are not given. The registry fills them in.
    scheme_options defaults = {};

    /// What `shape` says, for one receive antenna.
    kernel::layout layout() const { return kernel::layout::of_shape(name, shape); }

    /// An option's value, or its default. Another type is refused.
    std::int64_t whole_option(const std::string& option) const;
    std::string text_option(const std::string& option) const;

    /// For a scheme that sets its own.
    scheme_settings with_bits(int own) const
    {
        scheme_settings changed = *this;
        changed.bits = own;
        return changed;
    }
};

/// A line of the registry of schemes.
struct scheme_description {
    std::string name;
    std::string summary;
    /// The options that it takes beside `statistics_bits`, which all do. A variant, as in
    /// `svd:4`, sets the first.
    std::vector<std::string> options;
    /// Whether it is made to cover all subbands with one report. The others take an item
    /// as one long array, so they do better with a report for each subband.
    bool wideband = false;
    /// Whether it takes only the dual-polarized panels of the 3GPP standard.
    bool standard = false;
    /// Whether it sets the size of its reports itself, whatever `bits` is.
    bool own_bits = false;
    /// Whether it was registered from outside this library.
    bool plugin = false;
    /// Of its `options`.
    scheme_options defaults = {};
};

/// What a scheme makes of a correlation.
struct statistics_update {
    /// All that the other end needs; empty for a scheme without statistics.
    bytes message;
    /// |R - R_hat| / |R|, where R_hat is the correlation that the scheme models.
    double mismatch = 0.0;
    /// The eigenvalues of R_hat, in any order and at any scale. Zeros may be left out.
    std::vector<double> powers;
};

/// What a report says beside its directions.
struct report_head {
    int rank = 1;
    /// The index of TS 38.214 Table 5.2.2.1-3 for the mean rate of a layer. Only a report
    /// whose rank is chosen has one.
    std::optional<int> cqi = {};
};

/// When a scheme reports, and on what. Its ends still take and give a row for each slot.
///
/// A study fills in the options `period` and `ahead` of each built-in scheme that lists
/// them. One that lists `ahead` gets measurements, and the slots until a report's first
/// use.
struct report_timing {
    static constexpr int most_horizons = 16;

    /// The slots from one report to the next. The rows between are zero bytes.
    int period = 1;
    /// The forecasts that the coder gets for a report, in slots after the measurement.
    /// The encoder's own predictor makes them, and 0 is the measurement itself.
    std::vector<int> horizons = { 0 };
    /// If a joint codebook has a direction for each horizon: the slots that each serves.
    int unit = 1;

    /// Whether each slot is reported as it is given.
    bool is_plain() const
    {
        return period == 1 && horizons.size() == 1 && horizons.front() == 0;
    }
};

/// A way to feed a channel's direction back. It never changes, and is cheap to make.
///
/// A scheme without memory gives codebooks, and any other its own `make_coder`.
class TUCKERCB_API scheme : public std::enable_shared_from_this<scheme>
{
public:
    using sptr = std::shared_ptr<const scheme>;

    /// Throws `std::invalid_argument` that names the setting at fault.
    ///
    /// Every scheme takes the options `receivers` and `layers`. The layers share the
    /// `bits`. With `layers` as `auto`, or `auto:2` for at most two, each report has the
    /// rank that promises the highest rate at the option `rank_snr`, in dB.
    static sptr make(const std::string& name,
                     const tensor_shape& shape,
                     int bits = 16,
                     std::uint64_t seed = 1,
                     const scheme_options& options = {});

    /// The same for whole slots: a scheme that is not wideband gets a report for each
    /// subband.
    static sptr for_layout(const std::string& name,
                           const kernel::layout& items,
                           int bits = 16,
                           std::uint64_t seed = 1,
                           const scheme_options& options = {});

    /// Every scheme that `make` knows.
    static std::vector<scheme_description> table();

    virtual ~scheme() = default;

    const std::string& name() const { return d_settings.name; }
    const tensor_shape& shape() const { return d_settings.shape; }
    std::uint64_t seed() const { return d_settings.seed; }
    const scheme_options& options() const { return d_settings.options; }
    const scheme_settings& settings() const { return d_settings; }
    const kernel::layout& layout() const { return d_layout; }
    int antennas() const { return d_layout.antennas(); }
    int subbands() const { return d_layout.subbands(); }
    int receivers() const { return d_layout.receivers(); }
    int item_length() const { return d_layout.item_length(); }
    /// Of what a decoder gives. Layers beyond a report's rank are zeros.
    const kernel::layout& direction_layout() const { return d_directions; }
    int layers() const { return d_directions.receivers(); }
    int direction_length() const { return d_directions.item_length(); }
    /// Of a report; the most, where the payload varies.
    int bits() const { return d_settings.bits; }
    int report_bytes() const { return (bits() + 7) / 8; }

    const report_timing& timing() const { return d_timing; }
    /// The values that a coder gets for one report: an item for each horizon.
    int coded_length() const
    {
        return item_length() * static_cast<int>(d_timing.horizons.size());
    }

    /// The most that a slot's report holds without its padding.
    virtual int payload_bits() const { return bits(); }
    /// What the standard sends in addition, and these bytes leave implicit.
    virtual int side_bits() const { return 0; }

    /// Whether each report says its own rank.
    virtual bool chooses_rank() const { return false; }
    virtual report_head head_of(const std::uint8_t* /*report*/) const { return {}; }

    /// A hash of the settings, equal on every machine and in every release.
    virtual std::uint32_t fingerprint() const { return d_fingerprint; }

    /// What its user should be told of these settings, if anything.
    virtual std::string caveat() const { return {}; }

    /// The settings in words, for a message.
    std::string description() const;

    /// The scheme that this one repeats for subbands and layers, or else this one itself.
    virtual const scheme& part() const { return *this; }
    /// How many of its reports cover the subbands.
    int parts() const { return subbands() / part().subbands(); }

    /// Each call makes a new end. The scheme must be held by a `std::shared_ptr`.
    kernel::encoder encoder(const feedback_settings& settings = {}) const;
    kernel::decoder decoder() const;

    /// Whether a report can depend on the slots before it.
    virtual bool has_memory() const { return false; }

    /// For one end. The scheme outlives it. By default it uses the scheme's codebooks.
    virtual std::unique_ptr<coder> make_coder() const;

    /// Whether it loses nothing when each subband has a phase of its own. It then gets
    /// each subband's singular vectors as layers, and otherwise smooth rows.
    virtual bool codes_subbands_apart() const { return false; }

    /// For a scheme that codes a report's layers together: the most that it defines.
    /// Any other gives 0, and codes each layer as a channel.
    virtual int most_joint_layers() const { return 0; }
    /// Its codebook for a rank. It refuses one that it does not define.
    virtual codebook::sptr joint_codebook(int receivers, int rank) const;

    /// What an estimator should give it.
    virtual correlation_form learns_from() const { return correlation_form::whole; }

    /// The independent real numbers in one statistics update; 0 if the scheme needs none.
    virtual int statistics_numbers() const { return 0; }

    /// The user's half of an update. The correlation's scale does not matter.
    statistics_update statistics(const correlation& given) const;
    statistics_update statistics(const matrix& values) const
    {
        return statistics(correlation(values));
    }
    statistics_update statistics(const correlation_factor& factor) const
    {
        return statistics(correlation(factor));
    }

    /// The codebook that both ends build from an update's message.
    ///
    /// Throws `std::invalid_argument` if the message is truncated, corrupt, of a newer
    /// version or made by another scheme.
    codebook::sptr codebook_from(const bytes& message) const;

    /// The codebook in force before any statistics. A scheme that has none refuses.
    virtual codebook::sptr initial_codebook() const;

    /// Builds a message's codebook now, in any thread. While the result is held, this
    /// scheme's encoders take that message without delay. Null if there is no codebook.
    codebook::sptr prepare(const bytes& message) const;

protected:
    explicit scheme(scheme_settings settings, int receivers = 1, int layers = 1);

    /// For the constructor of a wideband scheme. Refuses what is beyond the limits.
    void set_timing(report_timing own);

    /// Gives the message without its frame, for a checked correlation. By default it
    /// calls one of the next two.
    virtual statistics_update learn(const correlation& checked) const;

    /// For a matrix that is Hermitian and not zero.
    virtual statistics_update fit(const matrix& correlation) const;

    /// The same for finite rows of this scheme's items. By default it forms R.
    virtual statistics_update fit_factor(const std::vector<sample>& rows) const;

    /// Whether its encoder takes a slot's timing offset out. Only then may its statistics
    /// be learnt without the offsets.
    virtual bool aligns_timing() const { return false; }

    /// Builds the codebook from what `fit` gave.
    virtual codebook::sptr build(const bytes& payload) const;

private:
    class codebook_coder;
    class codebook_cache;

    scheme_settings d_settings;
    kernel::layout d_layout;
    kernel::layout d_directions;
    report_timing d_timing;
    std::uint32_t d_fingerprint;
    std::shared_ptr<codebook_cache> d_prepared;
};

/// A scheme of one subband, repeated for each of `subbands`. A report holds those of all
/// subbands in turn, each in whole bytes. They share their statistics, and the
/// fingerprint stays. A scheme that has these subbands already comes back as it is.
TUCKERCB_API scheme::sptr per_subband(scheme::sptr feedback, int subbands);

} // namespace gr::tuckercb::kernel
