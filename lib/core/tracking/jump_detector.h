// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "portable.h"
#include "tracking/planar.h"

namespace gr::tuckercb::kernel
{

/// Tells when the channel has become another one, which is learnt faster from nothing.
/// A fade spoils the forecast too, but leaves the power where it usually is.
class jump_detector
{
public:
    /// `match` is the forecast's, and `powers` are the coordinates' usual ones.
    bool has_jumped(const planar& slot, double match, const std::vector<float>& powers)
    {
        const double mean =
            std::accumulate(powers.begin(), powers.end(), 0.0) / slot.size();
        double familiar = 0.0;
        for (int at = 0; at < slot.size(); ++at) {
            familiar += portable_power(slot[at]) * powers[at] / (powers[at] + mean);
        }
        familiar /= slot.power();
        const bool was_strange = d_is_strange; // One slot alone may be interference.
        d_is_strange = was_strange ? familiar < 0.9 * d_familiar && match < 0.8 * d_match
                                   : familiar < 0.7 * d_familiar && match < 0.4 * d_match;
        if (!d_is_strange) {
            d_familiar += (familiar - d_familiar) / 16;
            d_match += (match - d_match) / 16;
        }
        return was_strange && d_is_strange;
    }

private:
    double d_familiar = 0.0;
    double d_match = 0.0;
    bool d_is_strange = false;
};

} // namespace gr::tuckercb::kernel
