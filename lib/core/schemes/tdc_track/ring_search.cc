// SPDX-License-Identifier: GPL-3.0-or-later
#include "ring_code.h"

#include "portable_functions.h"

#include <array>
#include <utility>

namespace gr::tuckercb::kernel
{
namespace
{

/// A ring that is worth a look for one coordinate. Distances are in steps.
struct option {
    int coordinate;
    int ring;
    /// The bits beyond those of ring 0.
    double cost;
    /// What the nearest point takes off the squared error: `gain` if its spoke points the
    /// right way, less `miss` x the square of the spokes by which it does not.
    double gain;
    double miss;
};

using option_list = std::vector<option>;

/// Dynamic programming over the coordinates. Of the paths that have spent the same whole
/// number of bits the best lives on, within a window around the bits that were expected.
class trellis
{
public:
    /// A bit is worth `price` in squared steps.
    trellis(std::uint64_t key, double budget, double price)
        : d_budget(budget), d_price(price), d_paths{ { 0.0, 0.0, key } }
    {
    }

    /// Takes the options of one coordinate, whose wanted change has an angle of `turns`.
    void advance(option_list::const_iterator first,
                 option_list::const_iterator end,
                 double turns,
                 double expected_bits)
    {
        std::array<path, width> next;
        const auto offer = [&](const path& one) {
            path& held = next[static_cast<int>(
                std::clamp(one.cost - expected_bits + 0.5 * width, 0.0, width - 1.0))];
            if (one.gain - d_price * one.cost > held.gain - d_price * held.cost) {
                held = one;
            }
        };
        for (const path& old : d_paths) {
            offer(old);
            const std::uint64_t hash = ring_code::hash_at(old.hash, first->coordinate);
            for (auto one = first; one != end; ++one) {
                const double angle = (turns + 2.0) * ring_code::spokes(one->ring) -
                                     ring_code::turn_of(hash);
                const double nearest = std::floor(angle + 0.5);
                const double off = angle - nearest;
                if (old.cost + one->cost <= d_budget) {
                    offer({ old.gain + one->gain - one->miss * off * off,
                            old.cost + one->cost,
                            hash,
                            old.last,
                            { one->coordinate, one->ring, static_cast<int>(nearest) } });
                }
            }
        }
        d_paths.clear();
        for (path& one : next) {
            if (ring_point point = std::exchange(one.added, {}); point.ring > 0) {
                point.spoke %= ring_code::spokes(point.ring);
                one.hash = ring_code::path_after(one.hash, point.ring, point.spoke);
                d_trail.emplace_back(point, one.last);
                one.last = static_cast<int>(d_trail.size()) - 1;
            }
            if (!std::isinf(one.gain)) {
                d_paths.push_back(one);
            }
        }
    }

    /// Gives the best path's points, and returns its gain.
    double finish(std::vector<ring_point>& points) const
    {
        const path& best = *std::max_element(
            d_paths.begin(), d_paths.end(), [](const path& a, const path& b) {
                return a.gain < b.gain;
            });
        for (int at = best.last; at >= 0; at = d_trail[at].second) {
            points.push_back(d_trail[at].first);
        }
        std::reverse(points.begin(), points.end());
        return best.gain;
    }

private:
    /// Twice as many gain less than 0.002 of SGCS.
    static constexpr int width = 32;

    struct path {
        double gain = -std::numeric_limits<double>::infinity();
        double cost = 0.0;
        std::uint64_t hash = 0;
        int last = -1;         ///< In the trail.
        ring_point added = {}; ///< Not yet in the trail.
    };

    double d_budget;
    double d_price;
    std::vector<path> d_paths;
    /// Each point, and the place of the one before it.
    std::vector<std::pair<ring_point, int>> d_trail;
};

/// The bits that points can take beyond those of ring 0.
double budget_at(const ring_code& code, int level)
{
    return code.bits() - 1e-3 - code.level_cost(level) -
           code.model_at(level).zeros_cost();
}

/// All that can be done at one level.
class level_search
{
public:
    level_search(const ring_code& code,
                 const planar& wanted,
                 const std::vector<double>& sizes,
                 int level)
        : d_code(code), d_wanted(wanted), d_level(level), d_budget(budget_at(code, level))
    {
        const ring_model& model = code.model_at(level);
        const double step = ring_code::step(level);
        for (int at = 0; at < wanted.size(); ++at) {
            const double size = sizes[at] / step;
            if (size < 0.6) {
                continue;
            }
            const int inner =
                static_cast<int>(std::min<double>(size, ring_code::rings - 2));
            const double zero = model.cost(at, 0);
            for (int ring = std::max(inner, 1); ring <= inner + 1; ++ring) {
                const double spoke = two_pi / ring_code::spokes(ring);
                d_options.push_back({ at,
                                      ring,
                                      model.cost(at, ring) - zero,
                                      ring * (2 * size - ring),
                                      ring * size * spoke * spoke });
            }
        }
    }

    /// The bits that are left over if each is worth `price` in squared steps.
    double spare(double price) const
    {
        double left = d_budget;
        for_each_choice(price, [&](const option& chosen) { left -= chosen.cost; });
        return left;
    }

    /// Returns what the report takes off the squared error.
    double search(ring_report& report);

private:
    /// The best of each coordinate's options, for a typical miss.
    template <typename Use>
    void for_each_choice(double price, const Use& use) const
    {
        for (auto one = d_options.begin(); one != d_options.end();) {
            const option* best = nullptr;
            double most = 0.0;
            for (const int at = one->coordinate;
                 one != d_options.end() && one->coordinate == at;
                 ++one) {
                const double worth = one->gain - 0.03 * one->miss - price * one->cost;
                if (worth > most) {
                    most = worth;
                    best = &*one;
                }
            }
            if (best != nullptr) {
                use(*best);
            }
        }
    }

    /// The price of a bit at which the choices just fit.
    double fair_price() const
    {
        double low = 0x1p-8;
        double high = 0x1p8;
        for (int round = 0; round < 10; ++round) {
            const double price = std::sqrt(low * high);
            (spare(price) < 0.0 ? low : high) = price;
        }
        return high;
    }

    template <typename Test>
    void drop_options(const Test& test)
    {
        d_options.erase(std::remove_if(d_options.begin(), d_options.end(), test),
                        d_options.end());
    }

    const ring_code& d_code;
    const planar& d_wanted;
    int d_level;
    double d_budget;
    option_list d_options;
};

double level_search::search(ring_report& report)
{
    drop_options([&](const option& one) { return one.cost > d_budget; });
    const double price = fair_price();
    drop_options([&](const option& one) { return one.gain < 0.6 * price * one.cost; });
    std::vector<double> expected(d_wanted.size());
    for_each_choice(price,
                    [&](const option& one) { expected[one.coordinate] = one.cost; });
    trellis paths(d_code.key(), d_budget, price);
    double spent = 0.0;
    for (auto first = d_options.cbegin(); first != d_options.cend();) {
        const int at = first->coordinate;
        const auto end = std::find_if(first, d_options.cend(), [&](const option& one) {
            return one.coordinate != at;
        });
        spent += expected[at];
        paths.advance(first, end, portable_turns(d_wanted[at]), spent);
        first = end;
    }
    report.level = d_level;
    return paths.finish(report.points) * ring_code::step(d_level) *
           ring_code::step(d_level);
}

} // namespace

ring_report search_rings(const ring_code& code, const planar& wanted)
{
    std::vector<double> sizes(wanted.size());
    for (int at = 0; at < wanted.size(); ++at) {
        sizes[at] = std::sqrt(portable_power(wanted[at]));
    }
    const double largest = *std::max_element(sizes.begin(), sizes.end());
    const int last = code.last_level();
    // The best step makes a bit worth about this many squared steps.
    constexpr double usual_price = 0.1;
    const auto fits = [&](int level) {
        return largest < ring_code::step(level) * (ring_code::rings - 1) &&
               level_search(code, wanted, sizes, level).spare(usual_price) >= 0.0;
    };
    // A finer step gains nothing that counts, and makes the way back longer.
    constexpr int finest = 52;
    int ideal = last;
    while (ideal > 0 && !fits(ideal)) {
        --ideal;
    }
    while (ideal >= last && ideal < finest && fits(ideal + 1)) {
        ++ideal;
    }
    int reached = ideal;
    while (budget_at(code, reached) < 0.0) {
        reached += reached < last ? 1 : -1;
    }
    // At a level that is far too fine, staying may do most for this report. But then no
    // report could ever afford the change that is needed.
    const bool must_move = last - ideal > 6;
    ring_report best{ reached, {} };
    double most = 0.0;
    const int middle = reached + (last > reached ? 1 : 0);
    for (int level = 0; level <= finest; ++level) {
        const bool is_near = std::abs(level - middle) <= 1 || std::abs(level - last) <= 1;
        if ((must_move ? level == reached : is_near) && budget_at(code, level) >= 0.0) {
            ring_report report{};
            const double gain = level_search(code, wanted, sizes, level).search(report);
            if (gain > most) {
                most = gain;
                best = report;
            }
        }
    }
    return best;
}

} // namespace gr::tuckercb::kernel
