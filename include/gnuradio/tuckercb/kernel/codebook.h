// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tuckercb/kernel/types.h>

#include <memory>

namespace gr::tuckercb::kernel
{

/// Turns channels into reports, and reports into directions, for one set of statistics.
///
/// A codebook never changes, and any number of threads may use it. What only the user
/// needs for its search is built on the first `encode`, so a station does not pay for it.
class TUCKERCB_API codebook
{
public:
    using sptr = std::shared_ptr<const codebook>;

    virtual ~codebook() = default;

    int antennas() const { return d_antennas; }
    int bits() const { return d_bits; }
    int report_bytes() const { return (d_bits + 7) / 8; }

    /// `channels` is slots x antennas, at any scale; `reports` is slots x report_bytes().
    ///
    /// A slot's report does not depend on the slots beside it. Returns the slots whose
    /// channel has no direction; their reports are zero bytes.
    std::vector<std::size_t>
    encode(const sample* channels, std::size_t slots, std::uint8_t* reports) const;

    /// Writes a unit-norm direction for each report.
    ///
    /// Returns the slots whose bytes are not a report of this codebook; their directions
    /// are zero.
    std::vector<std::size_t>
    decode(const std::uint8_t* reports, std::size_t slots, sample* directions) const;

    /// Every direction in index order: 2^bits x antennas. Refused above 2^26 entries.
    std::vector<sample> codewords() const;

protected:
    codebook(int antennas, int bits) : d_antennas(antennas), d_bits(bits) {}

    /// `channels` is slots x antennas, each row of unit norm. `reports` starts as zeros.
    virtual void quantize(const matrix& channels, std::uint8_t* reports) const = 0;

    /// The direction of one report, at any scale.
    virtual std::vector<std::complex<double>>
    reconstruct(const std::uint8_t* report) const = 0;

    /// For reports of at most 64 bits: a big-endian integer.
    void write_index(std::uint64_t index, std::uint8_t* report) const;
    std::uint64_t read_index(const std::uint8_t* report) const;

private:
    int d_antennas;
    int d_bits;
};

} // namespace gr::tuckercb::kernel
