// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tuckercb/kernel/layout.h>

#include <functional>
#include <limits>

namespace gr::tuckercb::kernel
{

/// What the station knows of one user in one slot. Powers are ratios, not decibels.
struct candidate {
    /// The reported direction in each subband, at any scale. Null leaves the user out.
    const sample* directions = nullptr;
    /// Its SNR if it had all the power, and a beam along its direction.
    double snr = 0.0;
    /// The power of the channel beside its direction, over that along it.
    double error = 0.0;
    /// The most SINR that its receiver reaches.
    double ceiling = std::numeric_limits<double>::infinity();
};

/// One user's part in a slot. Its SINR is `own / (1 / snr + error x others)`.
struct grant {
    int user;
    /// Its share of the power, times what zero forcing leaves of its gain.
    double own;
    /// The share of its error that the other users' beams are expected to meet.
    double others;
    double sinr;
};

/// Picks the users that go together under zero forcing, with equal shares of the power.
///
/// It is proportionally fair: it seeks the largest sum of rates, each over that user's
/// mean rate so far. So a user whose rate alone is not zero cannot starve, and users that
/// do not go together are served in turn.
class TUCKERCB_API scheduler
{
public:
    /// From a user and its SINR, to its rate.
    using rate_function = std::function<double(int, double)>;

    /// It serves at most `most_served` users at once, and no more than there are
    /// antennas. A mean rate covers about `memory` slots. By default a rate is log2(1 +
    /// SINR).
    scheduler(const layout& items,
              int users,
              int most_served = max_users,
              double memory = 50.0,
              rate_function rate = {});

    /// Takes one candidate for each user. It adds the user that helps most until none
    /// does, and then drops or exchanges users while that helps.
    std::vector<grant> choose(const std::vector<candidate>& users) const;

    /// What these users would get together.
    std::vector<grant> predict(const std::vector<candidate>& users,
                               const std::vector<int>& served) const;

    /// The sum that `choose` seeks to make largest.
    double worth(const std::vector<grant>& grants) const;

    /// Ends a slot in which these were served.
    void account(const std::vector<grant>& grants);

    /// Writes each user's beam for each subband, of unit norm, or zeros.
    void beams(const std::vector<candidate>& users,
               const std::vector<grant>& grants,
               sample* const* beams) const;

    /// Forgets the mean rates.
    void restart();

private:
    class overlaps;

    layout d_layout;
    std::size_t d_most_served;
    double d_memory;
    rate_function d_rate;
    std::vector<double> d_mean_rates;
};

} // namespace gr::tuckercb::kernel
