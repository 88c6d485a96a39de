// SPDX-License-Identifier: GPL-3.0-or-later
#include "search/byte_table.h"
#include "search/search.h"

#include <numeric>

namespace gr::tuckercb::kernel
{
namespace
{

// These are measured, and trade speed for SGCS.
/// The shares of the signal's power that the head, and the first test, may leave out.
constexpr double fast_tail_share = 0.01;
constexpr double fast_late_share = 0.2;
/// A list is sharp if two coordinates leave out no more than this.
constexpr double sharp_share = 0.005;
/// The first test allows so many standard deviations for what it leaves out.
constexpr float deviations_allowed = 1.5F;
/// How far the index looks, beside what a proof would need.
constexpr double trust_in_rest = 0.9;
constexpr float reach_share = 0.25F;

/// The powers without their floor. Noise adds the same to every coordinate, and a channel
/// leaves most of them nothing else.
std::vector<double> signal_powers(std::vector<double> powers)
{
    const double floor = powers.size() < 16 ? 0.0 : powers[powers.size() * 2 / 3];
    for (double& power : powers) {
        power = std::max(power - floor, 0.0);
    }
    return powers;
}

/// How many coordinates the first test takes.
std::size_t first_test_length(const std::vector<double>& signal)
{
    return tiles::round_up(
        std::max<std::size_t>(4, head_leaving(signal, fast_late_share)), 2);
}

/// Without a rotation to compute, the sort would be most of an update.
bool sorting_pays(const rotated_list& list, const std::vector<double>& signal)
{
    return !list.factors().empty() && list.base().count() >= 32 * cell_size &&
           head_leaving(signal, spread_share) <= 12;
}

/// The query's own strongest coordinates pick the cells that deserve the whole head.
/// There is no proof, and no second look at the codewords.
class fast_search : public codeword_search
{
public:
    fast_search(const rotated_list& list,
                const std::vector<double>& signal,
                std::size_t head)
        : d_list(list), d_table(list,
                                { head, first_test_length(signal) },
                                sorting_pays(list, signal),
                                nullptr)
    {
        const std::vector<double> powers = list.powers();
        const double total = std::accumulate(powers.begin(), powers.end(), 0.0);
        for (std::size_t k = 0; k < head; ++k) {
            d_filter.push_back(signal[k] / powers[k]);
            d_shares.push_back(static_cast<float>(powers[k] / total));
        }
    }

    std::vector<std::uint32_t> best(Eigen::MatrixXcd queries) const override
    {
        std::vector<std::uint32_t> indices(queries.cols());
        std::vector<byte_scan::probe> probes;
        probes.reserve(indices.size());
        std::vector<float> distances(d_table.index ? d_table.index->groups() : 0);
        std::vector<std::uint32_t> cells(d_table.index ? d_table.index->cells() : 0);
        for (std::uint32_t& index : indices) {
            const Eigen::VectorXcf head = filtered(&queries(0, &index - indices.data()));
            probes.push_back(probe_for(head));
            if (d_table.index) {
                visit_near(head, probes.back(), index, distances.data(), cells.data());
            }
        }
        const std::size_t stretch = d_table.cached_cells();
        for (std::size_t first = 0; !d_table.index && first < d_table.cells;
             first += stretch) {
            for (std::size_t slot = 0; slot < probes.size(); ++slot) {
                visit(&d_table.numbers[first],
                      std::min(stretch, d_table.cells - first),
                      probes[slot],
                      indices[slot]);
            }
        }
        return indices;
    }

private:
    /// The conjugate of the query's head after a Wiener filter, at unit norm.
    Eigen::VectorXcf filtered(const std::complex<double>* query) const
    {
        Eigen::VectorXcd head(d_filter.size());
        for (Eigen::Index k = 0; k < head.size(); ++k) {
            head[k] = d_filter[k] * std::conj(query[d_list.order()[k]]);
        }
        head[0] += head.squaredNorm() > 1e-200 ? 0.0 : 1.0;
        return head.normalized().cast<sample>();
    }

    byte_scan::probe probe_for(const Eigen::VectorXcf& head) const
    {
        const Eigen::VectorXf variances = head.cwiseAbs2().cwiseProduct(
            Eigen::VectorXf::Map(d_shares.data(), head.size()));
        std::vector<std::uint32_t> order(head.size());
        std::iota(order.begin(), order.end(), 0);
        std::sort(order.begin(), order.end(), [&](std::uint32_t a, std::uint32_t b) {
            return std::pair(variances[a], b) > std::pair(variances[b], a);
        });
        float late = 0.0F;
        for (std::size_t place = d_table.layout.early; place < order.size(); ++place) {
            late += variances[order[place]];
        }
        byte_scan::probe made(d_table.layout, head.data(), 0.0F);
        made.reorder(order, deviations_allowed * std::sqrt(late));
        return made;
    }

    void visit_near(const Eigen::VectorXcf& head,
                    byte_scan::probe& query,
                    std::uint32_t& index,
                    float* distances,
                    std::uint32_t* cells) const
    {
        const cell_index& all = *d_table.index;
        const cell_index::point place = cell_index::features_of(head.data(), head.size());
        visit(cells, all.start(place, distances, cells), query, index);
        const float reach = cell_index::reach(place, query.threshold, trust_in_rest);
        visit(cells,
              all.select(place, distances, 0.0F, reach_share * reach, cells),
              query,
              index);
    }

    void visit(const std::uint32_t* cells,
               std::size_t count,
               byte_scan::probe& query,
               std::uint32_t& index) const
    {
        byte_scan::survivors passed;
        for (const std::uint32_t* const end = cells + count; cells < end;
             passed.count = 0) {
            cells = byte_scan::scan(
                d_table.layout, d_table.words.data(), query, cells, end, passed, 0);
            if (passed.count > 0) {
                const std::size_t leader = passed.leader();
                query.threshold = passed.bounds[leader];
                index = d_table.codeword_at(passed.places[leader]);
            }
        }
    }

    const rotated_list& d_list;
    byte_table d_table;
    std::vector<double> d_filter;
    /// Each coordinate's mean power in a codeword.
    std::vector<float> d_shares;
};

/// Where nearly all of the signal has two coordinates, the codewords lie closer together
/// than 8 bits can tell. The filtered query is then searched in floats.
class sharp_search : public codeword_search
{
public:
    sharp_search(const rotated_list& list,
                 const std::vector<double>& signal,
                 std::size_t head)
        : d_floats(make_float_search(list, head)),
          d_filter(Eigen::VectorXd::Zero(static_cast<Eigen::Index>(list.gains().size())))
    {
        const std::vector<double> powers = list.powers();
        for (std::size_t k = 0; k < head; ++k) {
            d_filter[list.order()[k]] = signal[k] / powers[k];
        }
    }

    std::vector<std::uint32_t> best(Eigen::MatrixXcd queries) const override
    {
        return d_floats->best(d_filter.asDiagonal() * queries);
    }

private:
    codeword_search::uptr d_floats;
    Eigen::VectorXd d_filter;
};

} // namespace

codeword_search::uptr make_fast_search(const rotated_list& list)
{
    const std::vector<double> powers = list.powers();
    std::vector<double> signal = signal_powers(powers);
    if (signal[0] < 0.8 * powers[0]) {
        signal = powers; // So high a floor is the channel's own.
    }
    if (head_leaving(signal, sharp_share) <= 2) {
        return std::make_unique<sharp_search>(
            list, signal, std::min<std::size_t>(8, head_leaving(signal, 1e-6)));
    }
    const std::size_t head =
        std::min(tiles::round_up(
                     std::max<std::size_t>(8, head_leaving(signal, fast_tail_share)), 4),
                 powers.size());
    return head > byte_scan::block ? nullptr
                                   : std::make_unique<fast_search>(list, signal, head);
}

} // namespace gr::tuckercb::kernel
