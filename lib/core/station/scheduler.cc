// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/tuckercb/kernel/scheduler.h>

#include "checks.h"

#include <gnuradio/tuckercb/kernel/cqi.h>
#include <gnuradio/tuckercb/kernel/precoder.h>

#include <Eigen/Dense>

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
        : d_users(users), d_layers(items.receivers())
    {
        const auto count = static_cast<Eigen::Index>(users.size());
        Eigen::MatrixXd likeness = Eigen::MatrixXd::Zero(count, count);
        Eigen::MatrixXcd columns(items.antennas(), count);
        for (int subband = 0; subband < items.subbands(); ++subband) {
            columns.setZero();
            for (int user = 0; user < count; ++user) {
                const sample* const all = users[user].directions;
                if (all != nullptr &&
                    has_direction(items.subband(all, subband), items.antennas())) {
                    columns.col(user) = Eigen::VectorXcf::Map(items.subband(all, subband),
                                                              items.antennas())
                                            .cast<std::complex<double>>()
                                            .normalized();
                }
            }
            d_grams.emplace_back(columns.adjoint().lazyProduct(columns));
            likeness += d_grams.back().cwiseAbs2() / items.subbands();
        }
        for (int user = 0; user < count; ++user) {
            if (likeness(user, user) > 0.5) {
                d_present.push_back(user);
            }
        }
        // An error that points anywhere meets 1 / (antennas - 1) of a beam. In a
        // correlated channel it lies near the direction, and so meets more of the beam of
        // a user who is near too.
        const double even = 1.0 / std::max(1, items.antennas() - 1);
        d_exposure = (likeness.array() + even).min(std::max(even, 1.0 / 3));
        // A user's receiver parts its own layers.
        for (Eigen::Index first = 0; first < count; first += d_layers) {
            d_exposure.block(first, first, d_layers, d_layers).setZero();
        }
    }

    const std::vector<int>& present() const { return d_present; }

    std::vector<grant> predict(const std::vector<int>& served) const
    {
        const auto count = static_cast<Eigen::Index>(served.size());
        Eigen::ArrayXd logs = Eigen::ArrayXd::Zero(count);
        Eigen::MatrixXcd gram(count, count);
        Eigen::MatrixXcd inverse(count, count);
        for (const Eigen::MatrixXcd& all : d_grams) {
            gram = all(served, served);
            gram.diagonal().setConstant(1.0 + 1e-9);
            const Eigen::LLT<Eigen::Ref<Eigen::MatrixXcd>> factor(gram);
            inverse.setIdentity();
            for (Eigen::Index column = 0; column < count; ++column) {
                factor.matrixL().solveInPlace(inverse.col(column));
                logs[column] -= std::log(inverse.col(column).squaredNorm());
            }
        }
        std::vector<grant> grants;
        const double share = 1.0 / static_cast<double>(count);
        for (Eigen::Index at = 0; at < count; ++at) {
            const candidate& user = d_users[served[at]];
            const double own =
                share * std::exp(logs[at] / static_cast<double>(d_grams.size()));
            const double others = share * d_exposure(served[at], served).sum();
            const double sinr =
                own / (1.0 / user.snr + (others > 0.0 ? user.error * others : 0.0));
            grants.push_back({ served[at] / d_layers,
                               own,
                               others,
                               sinr > 0.0 ? std::min(sinr, user.ceiling) : 0.0,
                               served[at] % d_layers });
        }
        return grants;
    }

private:
    const std::vector<candidate>& d_users;
    int d_layers;
    std::vector<Eigen::MatrixXcd> d_grams;
    Eigen::MatrixXd d_exposure;
    std::vector<int> d_present;
};

scheduler::scheduler(
    const layout& items, int users, int most_served, double memory, rate_function rate)
    : d_layout(items),
      d_most_served(in_range(who, "most_served", most_served, 1, max_users)),
      d_memory(in_range(who, "memory (slots)", memory, 1.0, 1e9)),
      d_rate(rate ? std::move(rate)
                  : [](int /*user*/, double sinr) { return std::log2(1.0 + sinr); }),
      d_mean_rates(in_range(who, "users", users, 1, max_users))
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
    return overlaps(d_layout, users).predict(served);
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
    const auto offer = [&](const std::vector<int>& served) {
        if (const double found = worth(known.predict(served));
            found > most * (1 + 1e-9)) {
            most = found;
            best = served;
        }
    };
    const auto offer_with_one_more = [&](std::vector<int> served,
                                         const std::vector<int>& without) {
        served.push_back(0);
        for (const int user : known.present()) {
            served.back() = user;
            if (!holds(without, user) && may_serve(served)) {
                offer(served);
            }
        }
    };
    for (int exchanges = 0; exchanges < 4;) {
        const std::vector<int> before(best.begin(), best.end()); // The offers change it.
        offer_with_one_more(before, before);
        if (best != before) {
            continue;
        }
        for (std::size_t at = 0; at < before.size() && before.size() > 1; ++at) {
            std::vector<int> rest = before;
            rest.erase(rest.begin() + static_cast<std::ptrdiff_t>(at));
            offer(rest);
            offer_with_one_more(rest, before);
        }
        if (best == before) {
            break;
        }
        ++exchanges;
    }
    std::sort(best.begin(), best.end());
    return known.predict(best);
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

void scheduler::serve(const sample* const* directions,
                      const std::uint8_t* qualities,
                      double snr,
                      sample* const* beams)
{
    const double array_snr = std::pow(10.0, 0.1 * snr) * d_layout.antennas();
    std::vector<candidate> layers;
    for (std::size_t user = 0; user < d_mean_rates.size(); ++user) {
        for (int layer = 0; layer < d_layout.receivers(); ++layer) {
            const cqi quality = cqi::unpack(*qualities++);
            layers.push_back({ d_layout.subband(directions[user], 0, layer),
                               array_snr * quality.gain,
                               quality.error });
        }
    }
    const std::vector<grant> grants = choose(layers);
    account(grants);
    this->beams(layers, grants, beams);
}

void scheduler::beams(const std::vector<candidate>& users,
                      const std::vector<grant>& grants,
                      sample* const* beams) const
{
    const int layers = d_layout.receivers();
    const auto streams = static_cast<int>(users.size());
    const precoder forcing(d_layout.antennas(), streams / layers, "zf", 0.0, layers);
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
        forcing.beams(directions.data(), places.data());
    }
}

} // namespace gr::tuckercb::kernel
