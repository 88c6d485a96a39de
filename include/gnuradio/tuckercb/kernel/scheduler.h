// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tuckercb/kernel/precoder.h>

#include <functional>
#include <limits>

namespace gr::tuckercb::kernel
{

/// What the station knows of one layer of one user in one slot. Powers are ratios, not
/// decibels.
struct candidate {
    /// The reported direction in each subband, at any scale. Null leaves the user out.
    const sample* directions = nullptr;
    /// Its SNR if it had all the power, and a beam along its direction.
    double snr = 0.0;
    /// The power of the channel beside its direction, over that along it.
    double error = 0.0;
    /// The most SINR that its receiver reaches.
    double ceiling = std::numeric_limits<double>::infinity();
    /// Factors on the SINRs of its user, where that is served alone and beside others.
    /// Those of a user's r-th candidate hold while the user gets r layers.
    double alone = 1.0;
    double paired = 1.0;
};

/// One layer's part in a slot. Its SINR is `own / (1 / snr + error x others)`, times the
/// factor `alone` or `paired`.
struct grant {
    int user;
    /// Its share of the power, times what zero forcing leaves of its gain.
    double own;
    /// The share of its error that the other users' beams are expected to meet.
    double others;
    double sinr;
    int layer = 0;
};

/// Picks the users, and those of their layers, that go together under zero forcing. Each
/// layer gets the same share of the power.
///
/// It is proportionally fair: it seeks the largest sum of rates, each over that user's
/// mean rate so far. So a user whose rate alone is not zero cannot starve, and users that
/// do not go together are served in turn.
class TUCKERCB_API scheduler
{
public:
    /// From a user and its SINR, to its rate.
    using rate_function = std::function<double(int, double)>;

    /// `items` is the layout of the directions.
    /// It serves at most `most_served` users at once, and no more layers than there are
    /// antennas. A mean rate covers about `memory` slots. By default a rate is log2(1 +
    /// SINR). The beams are by a `method` of `precoder`; `rzf` is regularized for each
    /// layer, by the noise and the error that it is expected to meet.
    scheduler(const layout& items,
              int users,
              int most_served = max_users,
              double memory = 50.0,
              rate_function rate = {},
              const std::string& method = "zf");

    /// From each user's item of directions, a packed `cqi` for each of its layers in
    /// turn, and its SNR in dB.
    std::vector<candidate> candidates(const sample* const* directions,
                                      const std::uint8_t* qualities,
                                      const double* snrs) const;

    /// Takes one candidate for each layer of each user in turn. It adds the one that
    /// helps most until none does, and then drops or exchanges them while that helps.
    std::vector<grant> choose(const std::vector<candidate>& users) const;

    /// What these candidates would get together.
    std::vector<grant> predict(const std::vector<candidate>& users,
                               const std::vector<int>& served) const;

    /// The sum that `choose` seeks to make largest.
    double worth(const std::vector<grant>& grants) const;

    /// Ends a slot in which these were served.
    void account(const std::vector<grant>& grants);

    /// Writes each user's beam for each subband and layer, of unit norm, or zeros.
    void beams(const std::vector<candidate>& users,
               const std::vector<grant>& grants,
               sample* const* beams) const;

    /// One whole slot: `choose`, `account` and `beams`, for users with one SNR.
    void serve(const sample* const* directions,
               const std::uint8_t* qualities,
               double snr,
               sample* const* beams);

    /// The same with no choice: every layer that has a direction is served.
    void serve_all(const sample* const* directions,
                   const std::uint8_t* qualities,
                   double snr,
                   sample* const* beams) const;

    /// Forgets the mean rates.
    void restart();

private:
    class overlaps;

    bool may_serve(const std::vector<int>& candidates) const;

    layout d_layout;
    std::size_t d_most_served;
    double d_memory;
    rate_function d_rate;
    std::vector<double> d_mean_rates;
    precoder d_precoder;
};

} // namespace gr::tuckercb::kernel
