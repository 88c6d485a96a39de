// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tuckercb/kernel/types.h>

#include <map>
#include <memory>
#include <string>
#include <variant>

namespace gr::tuckercb::kernel
{

/// The numbers that a report carries, by name. A list has those of each layer in turn.
using report_indices =
    std::map<std::string, std::variant<std::int64_t, std::vector<int>>>;

/// Turns channels into reports, and reports into directions, for one set of statistics.
///
/// A codebook never changes, and any number of threads may use it. What only the user
/// needs for its search is built on the first `encode`, so a station does not pay for it.
class TUCKERCB_API codebook
{
public:
    using sptr = std::shared_ptr<const codebook>;

    virtual ~codebook() = default;

    /// The values in a channel: antennas x subbands x receivers.
    int item_length() const { return d_item_length; }
    /// Those in a direction: antennas x subbands x layers.
    int direction_length() const { return d_layer_length * d_layers; }
    int layers() const { return d_layers; }
    int bits() const { return d_bits; }
    int report_bytes() const { return (d_bits + 7) / 8; }

    /// `channels` is slots x item_length(), at any scale; `reports` is slots x
    /// report_bytes().
    ///
    /// A slot's report does not depend on the slots beside it. Returns the slots whose
    /// channel has no direction; their reports are zero bytes.
    std::vector<std::size_t>
    encode(const sample* channels, std::size_t slots, std::uint8_t* reports) const;

    /// Writes a direction for each report. Each of its layers has unit norm.
    ///
    /// Returns the slots whose bytes are not a report of this codebook; their directions
    /// are zero.
    std::vector<std::size_t>
    decode(const std::uint8_t* reports, std::size_t slots, sample* directions) const;

    /// Every direction in index order: 2^bits x direction_length(). Refused above 2^26
    /// entries.
    std::vector<sample> codewords() const;

    /// The bits of a report without its padding. They vary only for `etype2`.
    virtual int payload_bits(const std::uint8_t* /*report*/) const { return d_bits; }

    /// What the standard sends in addition, and these bytes leave implicit.
    virtual int side_bits() const { return 0; }

    /// The standard's indices for a 3GPP codebook, which refuses bytes that are no
    /// report. Otherwise the report as one `index`, or past 63 bits as its `bytes`.
    virtual report_indices indices(const std::uint8_t* report) const;

protected:
    /// `length` is antennas x subbands.
    codebook(int length, int bits, int receivers = 1, int layers = 1)
        : d_item_length(length * receivers), d_layer_length(length), d_layers(layers),
          d_bits(bits)
    {
    }

    /// `channels` is slots x item_length(), each row of unit norm. `reports` starts as
    /// zeros.
    virtual void quantize(const matrix& channels, std::uint8_t* reports) const = 0;

    /// The direction of one report, at any scale.
    virtual std::vector<std::complex<double>>
    reconstruct(const std::uint8_t* report) const = 0;

    /// For reports of at most 64 bits: a big-endian integer.
    void write_index(std::uint64_t index, std::uint8_t* report) const;
    std::uint64_t read_index(const std::uint8_t* report) const;

private:
    int d_item_length;
    int d_layer_length;
    int d_layers;
    int d_bits;
};

} // namespace gr::tuckercb::kernel
