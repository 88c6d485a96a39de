// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tuckercb/kernel/types.h>

namespace gr::tuckercb::kernel
{

/// Sends each user's symbols through that user's beam, with a beam for each subband.
class TUCKERCB_API beamformer
{
public:
    /// An item has one bin for each of `bin_subbands`, which gives its subband or -1 for
    /// a bin that stays empty. `{0}` suits plain samples. The beams start as zeros.
    beamformer(int antennas, int users, const std::vector<int>& bin_subbands);

    int antennas() const { return static_cast<int>(d_antennas); }
    int users() const { return static_cast<int>(d_users); }
    int bins() const { return static_cast<int>(d_bins); }

    /// Takes subbands x users x antennas values. Refuses any other count, and NaN or Inf.
    void set_beams(const sample* beams, std::size_t count);

    void
    process(const sample* const* users, sample* const* antennas, std::size_t items) const;

private:
    struct run {
        int subband;
        std::size_t first;
        std::size_t bins;
    };

    std::size_t d_antennas;
    std::size_t d_users;
    std::size_t d_bins;
    int d_subbands = 0;
    std::vector<run> d_runs;
    std::vector<sample> d_weights; ///< subbands x antennas x users
};

} // namespace gr::tuckercb::kernel
