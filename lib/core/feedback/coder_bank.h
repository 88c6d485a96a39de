// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tuckercb/kernel/scheme.h>

namespace gr::tuckercb::kernel
{

/// At one end, a coder for each part of a slot: for each subband, or for each layer.
/// Without memory, one serves them all.
///
/// Rows and reports hold the parts of each slot in turn. `counts` tells for each slot how
/// many of its first parts are coded, as a rank does.
class coder_bank
{
public:
    /// The scheme of one part must outlive it.
    coder_bank(const scheme& part, int parts);
    coder_bank(const coder_bank& other);

    void
    encode(const std::vector<int>& counts, const sample* rows, std::uint8_t* reports);

    /// Returns the slots in which a part is no report.
    std::vector<std::size_t>
    decode(const std::vector<int>& counts, const std::uint8_t* reports, sample* rows);

    /// Of the first `count` parts of one slot.
    int payload_bits(const std::uint8_t* reports, int count) const;
    /// The same parts' directions, as `coder::foresee` gives them.
    bool extrapolate(std::uint64_t ahead, int count, sample* rows) const;

    void set_statistics(const bytes& payload);
    void skip(std::uint64_t slots);
    bool serialize(archive& state);

private:
    template <typename From, typename To, typename Work>
    std::vector<std::size_t> for_each_run(const std::vector<int>& counts,
                                          const From* from,
                                          std::size_t from_width,
                                          To* to,
                                          std::size_t to_width,
                                          const Work& work);

    const scheme& d_part;
    std::vector<std::unique_ptr<coder>> d_coders;
    /// The slots since each part's last report, if it has had one.
    std::vector<std::optional<std::uint64_t>> d_gaps;
};

} // namespace gr::tuckercb::kernel
