// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/tuckercb/kernel/scheduler.h>

#include "checks.h"
#include "pivoted_grams.h"

#include <gnuradio/tuckercb/kernel/cqi.h>

#include <algorithm>
#include <bitset>

namespace gr::tuckercb::kernel
{
namespace
{

constexpr auto who = "scheduler";

/// Keeps the weights of users who have had nothing finite.
constexpr double least_mean_rate = 1e-9;

bool holds(const std::vector<int>& users, int user)
{
    return std::find(users.begin(), users.end(), user) != users.end();
}

} // namespace

/// The inner products of all users' unit directions, from which any set's SINRs follow.
class scheduler::overlaps
{
public:
    overlaps(const layout& items, const std::vector<candidate>& users)
        : d_users(users), d_layers(items.receivers()),
          d_grams(static_cast<Eigen::Index>(users.size()), items.subbands())
    {
        const auto count = static_cast<Eigen::Index>(users.size());
        const int antennas = items.antennas();
        Eigen::MatrixXd likeness = Eigen::MatrixXd::Zero(count, count);
        Eigen::MatrixXcd columns(antennas, count);
        for (int subband = 0; subband < items.subbands(); ++subband) {
            columns.setZero();
            for (int user = 0; user < count; ++user) {
                const sample* const all = users[user].directions;
                if (all != nullptr &&
                    has_direction(items.subband(all, subband), antennas)) {
                    auto column = parts_of(columns.col(user).data(), antennas);
                    column =
                        parts_of(items.subband(all, subband), antennas).cast<double>();
                    column *= 1.0 / column.norm();
                }
            }
            const Eigen::MatrixXcd gram = product(columns.adjoint(), columns);
            d_grams.set(subband, gram);
            likeness += gram.cwiseAbs2() / items.subbands();
        }
        for (int user = 0; user < count; ++user) {
            if (likeness(user, user) > 0.5) {
                d_present.push_back(user);
            }
        }
        // An error that points anywhere meets 1 / (antennas - 1) of a beam. In a
        // correlated channel it lies near the direction, and so meets more of the beam of
        // a user who is near too.
        const double even = 1.0 / std::max(1, antennas - 1);
        d_exposure = (likeness.array() + even).min(std::max(even, 1.0 / 3));
        // A user's receiver parts its own layers.
        for (Eigen::Index first = 0; first < count; first += d_layers) {
            d_exposure.block(first, first, d_layers, d_layers).setZero();
        }
    }

    const std::vector<int>& present() const { return d_present; }

    pivoted_grams grams_of(const std::vector<int>& served) const
    {
        pivoted_grams grams = d_grams;
        for (const int one : served) {
            grams.toggle(one);
        }
        return grams;
    }

    /// `served` are the members of `grams` in any order, and may end with one more.
    std::vector<grant> predict(const pivoted_grams& grams,
                               const std::vector<int>& served) const
    {
        const int added = served.size() > grams.members().size() ? served.back() : -1;
        const double share = 1.0 / static_cast<double>(served.size());
        std::vector<grant> grants;
        grants.reserve(served.size());
        for (const int one : served) {
            const candidate& user = d_users[one];
            const int first = one - one % d_layers;
            double others = 0.0;
            std::size_t rank = 0;
            for (const int other : served) {
                others += share * d_exposure(one, other);
                rank += other >= first && other < first + d_layers ? 1 : 0;
            }
            const candidate& last = d_users[first + rank - 1];
            const double own = share * grams.gain_of(one, added);
            const double sinr =
                (rank == served.size() ? last.alone : last.paired) * own /
                (1.0 / user.snr + (others > 0.0 ? user.error * others : 0.0));
            grants.push_back({ one / d_layers,
                               own,
                               others,
                               sinr > 0.0 ? std::min(sinr, user.ceiling) : 0.0,
                               one % d_layers });
        }
        return grants;
    }

private:
    const std::vector<candidate>& d_users;
    int d_layers;
    pivoted_grams d_grams;
    Eigen::MatrixXd d_exposure;
    std::vector<int> d_present;
};

scheduler::scheduler(const layout& items,
                     int users,
                     int most_served,
                     double memory,
                     rate_function rate,
                     const std::string& method)
    : d_layout(items),
      d_most_served(in_range(who, "most_served", most_served, 1, max_users)),
      d_memory(in_range(who, "memory (slots)", memory, 1.0, 1e9)),
      d_rate(rate ? std::move(rate)
                  : [](int /*user*/, double sinr) { return std::log2(1.0 + sinr); }),
      d_mean_rates(in_range(who, "users", users, 1, max_users)),
      d_precoder(items.antennas(), users, method, 0.0, items.receivers())
{
    restart();
}

// As if all had had a little, so that the first slots are not for the unserved alone.
void scheduler::restart() { std::fill(d_mean_rates.begin(), d_mean_rates.end(), 0.1); }

double scheduler::worth(const std::vector<grant>& grants) const
{
    double sum = 0.0;
    for (const grant& one : grants) {
        sum += d_rate(one.user, one.sinr) / d_mean_rates[one.user];
    }
    return sum;
}

std::vector<grant> scheduler::predict(const std::vector<candidate>& users,
                                      const std::vector<int>& served) const
{
    const overlaps known(d_layout, users);
    return known.predict(known.grams_of(served), served);
}

bool scheduler::may_serve(const std::vector<int>& candidates) const
{
    std::bitset<max_users> users;
    for (const int one : candidates) {
        users.set(one / d_layout.receivers());
    }
    return users.count() <= d_most_served &&
           static_cast<int>(candidates.size()) <= d_layout.antennas();
}

std::vector<grant> scheduler::choose(const std::vector<candidate>& users) const
{
    if (users.size() != d_mean_rates.size() * d_layout.receivers()) {
        refuse(who,
               "there are ",
               d_mean_rates.size(),
               " users with ",
               counted(d_layout.receivers(), "layer"),
               ", but ",
               users.size(),
               " candidates");
    }
    const overlaps known(d_layout, users);
    std::vector<int> best;
    double most = 0.0;
    const auto offer = [&](const pivoted_grams& grams, const std::vector<int>& served) {
        if (const double found = worth(known.predict(grams, served));
            found > most * (1 + 1e-9)) {
            most = found;
            best = served;
        }
    };
    const auto offer_with_one_more = [&](const pivoted_grams& grams,
                                         const std::vector<int>& without) {
        std::vector<int> served = grams.members();
        served.push_back(0);
        for (const int user : known.present()) {
            served.back() = user;
            if (!holds(without, user) && may_serve(served)) {
                offer(grams, served);
            }
        }
    };
    pivoted_grams grams = known.grams_of(best);
    for (int exchanges = 0; exchanges < 4;) {
        const std::vector<int> before = grams.members();
        offer_with_one_more(grams, before);
        if (best != before) {
            grams.toggle(best.back());
            continue;
        }
        for (std::size_t at = 0; at < before.size() && before.size() > 1; ++at) {
            pivoted_grams rest = grams;
            rest.toggle(before[at]);
            offer(rest, rest.members());
            offer_with_one_more(rest, before);
        }
        if (best == before) {
            break;
        }
        grams = known.grams_of(best);
        ++exchanges;
    }
    std::sort(best.begin(), best.end());
    return known.predict(grams, best);
}

void scheduler::account(const std::vector<grant>& grants)
{
    for (double& mean : d_mean_rates) {
        mean = std::max(mean * (1.0 - 1.0 / d_memory), least_mean_rate);
    }
    for (const grant& one : grants) {
        d_mean_rates[one.user] += d_rate(one.user, one.sinr) / d_memory;
    }
}

std::vector<candidate> scheduler::candidates(const sample* const* directions,
                                             const std::uint8_t* qualities,
                                             const double* snrs) const
{
    std::vector<candidate> layers;
    for (std::size_t user = 0; user < d_mean_rates.size(); ++user) {
        const double array_snr = std::pow(10.0, 0.1 * snrs[user]) * d_layout.antennas();
        for (int layer = 0; layer < d_layout.receivers(); ++layer) {
            const cqi quality = cqi::unpack(*qualities++);
            layers.push_back({ d_layout.subband(directions[user], 0, layer),
                               array_snr * quality.gain,
                               quality.error });
        }
    }
    return layers;
}

void scheduler::serve(const sample* const* directions,
                      const std::uint8_t* qualities,
                      double snr,
                      sample* const* beams)
{
    const std::vector<double> snrs(d_mean_rates.size(), snr);
    const std::vector<candidate> layers = candidates(directions, qualities, snrs.data());
    const std::vector<grant> grants = choose(layers);
    account(grants);
    this->beams(layers, grants, beams);
}

void scheduler::serve_all(const sample* const* directions,
                          const std::uint8_t* qualities,
                          double snr,
                          sample* const* beams) const
{
    const std::vector<double> snrs(d_mean_rates.size(), snr);
    const std::vector<candidate> layers = candidates(directions, qualities, snrs.data());
    const overlaps known(d_layout, layers);
    this->beams(
        layers, known.predict(known.grams_of(known.present()), known.present()), beams);
}

void scheduler::beams(const std::vector<candidate>& users,
                      const std::vector<grant>& grants,
                      sample* const* beams) const
{
    const int layers = d_layout.receivers();
    const auto streams = static_cast<int>(users.size());
    precoder former = d_precoder;
    for (const grant& one : grants) {
        const int stream = one.user * layers + one.layer;
        const candidate& user = users[stream];
        const double sinr = 1.0 / (1.0 / user.snr + user.error * one.others) /
                            static_cast<double>(grants.size());
        // MMSE's regularization is 1 / SINR. But in a correlated channel a user's error,
        // and what has aged, lie partly along the others' directions, so that turning
        // away from those costs gain. At a low SINR that outweighs all else, and the
        // beams become the matched filter's. `fmax` drops the NaN of a radio's probe.
        former.add_regularization(stream,
                                  1.0 / std::fmax(sinr - 0.1 * user.error - 0.02, 1e-9));
    }
    const std::vector<sample> nothing(d_layout.antennas());
    std::vector<const sample*> directions(streams, nothing.data());
    std::vector<sample*> places(streams);
    for (int subband = 0; subband < d_layout.subbands(); ++subband) {
        for (const grant& one : grants) {
            const int stream = one.user * layers + one.layer;
            directions[stream] = d_layout.subband(users[stream].directions, subband);
        }
        for (int stream = 0; stream < streams; ++stream) {
            places[stream] =
                d_layout.subband(beams[stream / layers], subband, stream % layers);
        }
        former.beams(directions.data(), places.data());
    }
}

} // namespace gr::tuckercb::kernel
