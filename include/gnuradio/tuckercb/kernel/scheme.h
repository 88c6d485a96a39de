// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tuckercb/kernel/codebook.h>

#include <map>
#include <string>
#include <variant>

namespace gr::tuckercb::kernel
{

using option_value = std::variant<std::int64_t, std::string, matrix>;
using scheme_options = std::map<std::string, option_value>;

/// Everything on which the two ends of a link agree.
struct scheme_settings {
    std::string name;
    tensor_shape shape;
    int bits = 16;
    std::uint64_t seed = 1;
    scheme_options options;
};

/// A line of the table of schemes.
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

/// A way to feed a channel's direction back. It never changes, and is cheap to make.
class TUCKERCB_API scheme
{
public:
    using sptr = std::shared_ptr<const scheme>;

    /// Throws `std::invalid_argument` that names the setting at fault.
    static sptr make(const std::string& name,
                     const tensor_shape& shape,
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
    int antennas() const { return d_item_length / subbands(); }
    /// The last size of a shape that has four or more, and otherwise 1.
    int subbands() const { return shape().size() >= 4 ? shape().back() : 1; }
    int item_length() const { return d_item_length; }
    /// Of a report; the most, where the payload varies.
    int bits() const { return d_settings.bits; }
    int report_bytes() const { return (bits() + 7) / 8; }

    /// A hash of the settings, equal on every machine and in every release.
    std::uint32_t fingerprint() const { return d_fingerprint; }

    /// The settings in words, for a message.
    std::string description() const;

    /// The independent real numbers in one statistics update; 0 if the scheme needs none.
    virtual int statistics_numbers() const { return 0; }

    /// The user's half of an update. The correlation's scale does not matter.
    statistics_update statistics(const matrix& correlation) const;

    /// The same. A scheme of one subband takes each subband of a row as a row.
    statistics_update statistics(const correlation_factor& factor) const;

    /// The codebook that both ends build from an update's message.
    ///
    /// Throws `std::invalid_argument` if the message is truncated, corrupt, of a newer
    /// version or made by another scheme.
    codebook::sptr codebook_from(const bytes& message) const;

    /// The codebook in force before any statistics.
    virtual codebook::sptr initial_codebook() const = 0;

protected:
    explicit scheme(scheme_settings settings);

    /// Gives the message without its header. `correlation` is Hermitian and not zero.
    virtual statistics_update fit(const matrix& correlation) const;

    /// The same for finite rows of this scheme's items. By default it forms R.
    virtual statistics_update fit_factor(const std::vector<sample>& rows) const;

    /// Whether its encoder takes a slot's timing offset out. Only then may its statistics
    /// be learnt without the offsets.
    virtual bool aligns_timing() const { return false; }

    /// Builds the codebook from what `fit` gave.
    virtual codebook::sptr build(const bytes& payload) const;

private:
    statistics_update sealed(statistics_update update) const;

    scheme_settings d_settings;
    int d_item_length;
    std::uint32_t d_fingerprint;
};

} // namespace gr::tuckercb::kernel
