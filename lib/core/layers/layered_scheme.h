// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

/// The one wrapper that gives every scheme receive antennas and layers.

#include "schemes/report_bits.h"

#include <gnuradio/tuckercb/kernel/scheme.h>

#include <functional>

namespace gr::tuckercb::kernel
{

constexpr int cqi_bits = 4;

/// The options `receivers`, `layers` and `rank_snr`.
struct layering {
    int receivers = 1;
    /// The most, if the rank is chosen.
    int layers = 1;
    bool chosen = false;
    /// In dB.
    double snr = 10.0;

    /// The rank less one, and the CQI. A fixed rank has no head.
    int head_bits() const;
};

/// A report is a head, then the body, then zeros. The body is one report of the wrapped
/// scheme for each layer, or one of its joint codebook.
class layered_scheme : public scheme
{
public:
    layered_scheme(const scheme::sptr& one_layer, const layering& wanted);

    const scheme& one_layer() const { return *d_one_layer; }

    /// Null unless the layers are coded together, and that rank can occur.
    const codebook* joint_book(int rank) const;
    /// The codebook of a report's rank, or null, and the body as one of its reports.
    std::pair<const codebook*, bytes> joint_body(const std::uint8_t* report) const;
    int least_rank() const { return d_layering.chosen ? 1 : layers(); }

    /// `report` holds zeros. The writer stands at the body.
    bit_writer write_head(const report_head& head, std::uint8_t* report) const;
    bit_reader body_of(const std::uint8_t* report) const;
    int head_bits() const { return d_layering.head_bits(); }
    /// Whether the padding is zeros, and the rank can occur.
    bool is_valid(const std::uint8_t* report) const;

    /// In bit/s/Hz, if the user has the station to itself, gets the first `rank` of these
    /// directions as beams, and has an MMSE receiver.
    double promised_rate(const sample* channel, const sample* directions, int rank) const;
    static report_head head_for(int rank, double rate);

    const scheme& part() const override { return d_one_layer->part(); }
    int payload_bits() const override;
    int side_bits() const override;
    bool chooses_rank() const override { return d_layering.chosen; }
    report_head head_of(const std::uint8_t* report) const override;
    std::string caveat() const override { return d_one_layer->caveat(); }
    bool has_memory() const override { return d_one_layer->has_memory(); }
    int statistics_numbers() const override { return d_one_layer->statistics_numbers(); }
    correlation_form learns_from() const override { return d_one_layer->learns_from(); }
    codebook::sptr initial_codebook() const override;
    std::unique_ptr<coder> make_coder() const override;

private:
    layered_scheme(scheme::sptr one_layer,
                   const layering& wanted,
                   std::vector<codebook::sptr> books);

    scheme::sptr d_one_layer;
    layering d_layering;
    std::vector<codebook::sptr> d_books; ///< From the least rank on.
};

std::unique_ptr<coder> make_layer_coders(const layered_scheme& whole);
std::unique_ptr<coder> make_joint_coder(std::shared_ptr<const layered_scheme> whole);

/// Takes the options of `layering` out, and wraps what `make` gives for the others and
/// for one layer's share of `bits`. A slot has so many `reports` of `bits` each.
scheme::sptr
with_layers(const std::string& who,
            scheme_options options,
            int bits,
            int reports,
            const std::function<scheme::sptr(int, const scheme_options&)>& make,
            int antennas,
            bool takes_whole_channel);

} // namespace gr::tuckercb::kernel
