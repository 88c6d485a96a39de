// SPDX-License-Identifier: GPL-3.0-or-later
#include "lazy.h"
#include "search/byte_table.h"
#include "search/float_scan.h"
#include "search/search.h"

#include <deque>
#include <optional>

namespace gr::tuckercb::kernel
{
namespace
{

// These cuts are measured, not derived. They decide the speed alone.
constexpr double tail_share = 0.01;
constexpr double late_share = 0.05;

/// Whether all coordinates matter so much that 8 bits resolve them.
bool is_flat(const rotated_list& list)
{
    return list.order().size() > 16 &&
           2 * head_leaving(list.powers(), spread_share) > list.order().size();
}

std::size_t head_length(const rotated_list& list)
{
    const std::size_t head = head_leaving(list.powers(), tail_share);
    return is_flat(list) ? list.order().size()
                         : std::min(tiles::round_up(head, 4), list.order().size());
}

std::size_t early_length(const rotated_list& list, std::size_t head)
{
    return is_flat(list) ? head
                         : tiles::round_up(head_leaving(list.powers(), late_share), 2);
}

/// For a handful of antennas, the sort would take ten times as long as all the rest.
bool index_pays(const rotated_list& list)
{
    return head_leaving(list.powers(), spread_share) <= 16 &&
           list.base().dimensions() >= 8 && list.base().count() >= 32 * cell_size;
}

/// Scales to unit norm over the coordinates that have any gain, and clears the others.
/// Returns false if nothing is left.
bool project(const rotated_list& list, std::complex<double>* query)
{
    const std::vector<double>& gains = list.gains();
    double power = 0.0;
    for (std::size_t k = 0; k < gains.size(); ++k) {
        power += gains[k] > 0.0 ? std::norm(query[k]) : 0.0;
    }
    const double scale = power > 1e-200 ? 1.0 / std::sqrt(power) : 0.0;
    for (std::size_t k = 0; k < gains.size(); ++k) {
        query[k] *= gains[k] > 0.0 ? scale : 0.0;
    }
    return scale > 0.0;
}

/// One query's way through the cells.
class pass
{
public:
    pass(const byte_table& owner,
         best_match& entry,
         std::size_t most_scores,
         sample* conjugate)
        : d_owner(owner), d_entry(entry), d_most_scores(most_scores),
          d_probe(
              owner.layout, conjugate, entry.head(owner.layout.coordinates, conjugate))
    {
        d_probe.set_bar(entry.bar(), owner.error);
    }

    best_match& entry() { return d_entry; }
    bool given_up() const
    {
        return d_entry.scored() > d_most_scores && !d_entry.decided();
    }

    /// Without boxes, every cell is to be visited.
    void plan_all()
    {
        d_next = d_owner.numbers.data();
        d_end = d_next + d_owner.cells;
    }

    /// Visits the nearest cells at once. Their best decides which others are to be.
    void plan_by_boxes(const sample* conjugate, float* distances, std::uint32_t* cells)
    {
        const cell_index& all = *d_owner.index;
        const cell_index::point query =
            cell_index::features_of(conjugate, d_owner.layout.coordinates);
        const std::size_t first_group = all.start(query, distances, cells);
        visit(cells, cells + 1);
        score_leader();
        visit(cells + 1, cells + first_group);
        score_leader();
        const auto reach = [&] { return cell_index::reach(query, d_entry.bar()); };
        const float near = 0.2F * reach();
        visit(cells, cells + all.select(query, distances, 0.0F, near, cells));
        score_leader();
        d_cells.assign(cells, cells + all.select(query, distances, near, reach(), cells));
        d_next = d_cells.data();
        d_end = d_next + d_cells.size();
    }

    /// Visits the planned cells below `limit`.
    void advance(std::uint32_t limit)
    {
        const std::uint32_t* const stop = std::lower_bound(d_next, d_end, limit);
        visit(d_next, stop);
        d_next = stop;
    }

    void score_all()
    {
        score_leader();
        constexpr std::size_t ahead = 4;
        for (std::size_t i = 0; i < d_passed.count + ahead; ++i) {
            if (i < d_passed.count) {
                d_entry.expect(index_of(i));
            }
            if (i >= ahead && d_passed.bounds[i - ahead] > d_probe.threshold) {
                score(i - ahead);
            }
        }
        d_passed.count = 0;
    }

private:
    std::uint32_t index_of(std::size_t survivor) const
    {
        return d_owner.codeword_at(d_passed.places[survivor]);
    }

    void score(std::size_t survivor)
    {
        if (d_entry.score(index_of(survivor))) {
            d_probe.set_bar(d_entry.bar(), d_owner.error);
        }
    }

    /// Scores the survivor with the highest bound, which mostly rules out the others.
    void score_leader()
    {
        if (d_passed.count == 0) {
            return;
        }
        float* const bounds = d_passed.bounds.data();
        const std::size_t leader = d_passed.leader();
        score(leader);
        bounds[leader] = -2.0F;
        std::size_t kept = 0;
        for (std::size_t i = 0; i < d_passed.count; ++i) {
            d_passed.places[kept] = d_passed.places[i];
            bounds[kept] = bounds[i];
            kept += bounds[i] > d_probe.threshold ? 1 : 0;
        }
        d_passed.count = d_entry.decided() ? 0 : kept;
    }

    void visit(const std::uint32_t* first, const std::uint32_t* last)
    {
        while (first < last && !d_entry.decided() && !given_up()) {
            first = byte_scan::scan(
                d_owner.layout, d_owner.words.data(), d_probe, first, last, d_passed);
            if (d_passed.count > byte_scan::survivors::most) {
                score_leader();
            }
            if (d_passed.count > byte_scan::survivors::most * 3 / 4) {
                score_all();
            }
        }
    }

    const byte_table& d_owner;
    best_match& d_entry;
    std::size_t d_most_scores;
    byte_scan::probe d_probe;
    byte_scan::survivors d_passed;
    std::vector<std::uint32_t> d_cells;
    const std::uint32_t* d_next = nullptr;
    const std::uint32_t* d_end = nullptr;
};

/// Has each match score every codeword that could win it. Gives up on those that need
/// more than `most_scores` scores, and returns them.
std::vector<best_match*> screen(const byte_table& table,
                                const std::vector<best_match*>& matches,
                                std::size_t most_scores)
{
    std::vector<sample> conjugate(table.layout.coordinates);
    std::vector<float> distances(table.index ? table.index->groups() : 0);
    std::vector<std::uint32_t> cells(table.index ? table.index->cells() : 0);
    std::deque<pass> passes;
    for (best_match* const entry : matches) {
        pass& next = passes.emplace_back(table, *entry, most_scores, conjugate.data());
        table.index ? next.plan_by_boxes(conjugate.data(), distances.data(), cells.data())
                    : next.plan_all();
    }
    const std::size_t stretch = table.cached_cells();
    for (std::size_t first = 0; first < table.cells; first += stretch) {
        for (pass& one : passes) {
            one.advance(first + stretch);
        }
    }
    std::vector<best_match*> unfinished;
    for (pass& one : passes) {
        if (one.given_up()) {
            unfinished.push_back(&one.entry());
        }
        one.score_all();
    }
    return unfinished;
}

class exact_search : public codeword_search
{
public:
    explicit exact_search(const rotated_list& list);
    /// With floats alone.
    exact_search(const rotated_list& list, std::size_t head);

    std::vector<std::uint32_t> best(Eigen::MatrixXcd queries) const override;

private:
    const rotated_list& d_list;
    std::size_t d_head;
    aligned_array<float> d_norms;
    std::optional<byte_table> d_bytes;
    /// Built for the first query that the bytes give up on. A flat list needs none.
    std::unique_ptr<lazy<float_scan>> d_floats;
};

exact_search::exact_search(const rotated_list& list)
    : d_list(list), d_head(head_length(list)),
      d_norms(tiles::round_up(list.base().count(), cell_size)),
      d_bytes(std::in_place,
              list,
              byte_scan::format{ d_head, early_length(list, d_head) },
              index_pays(list),
              d_norms.data())
{
    if (!is_flat(list)) {
        d_floats = std::make_unique<lazy<float_scan>>([&list, head = d_head] {
            return float_scan(
                list, head, std::max(head, head_leaving(list.powers(), 1e-10)));
        });
    }
}

exact_search::exact_search(const rotated_list& list, std::size_t head)
    : d_list(list), d_head(head),
      d_norms(tiles::round_up(list.base().count(), cell_size)),
      d_floats(std::make_unique<lazy<float_scan>>([this] {
          return float_scan(
              d_list, std::min<std::size_t>(2, d_head), d_head, d_norms.data());
      }))
{
}

std::vector<std::uint32_t> exact_search::best(Eigen::MatrixXcd queries) const
{
    std::vector<int> slots;
    for (int slot = 0; slot < queries.cols(); ++slot) {
        if (project(d_list, &queries(0, slot))) {
            slots.push_back(slot);
        }
    }
    const Eigen::MatrixXcd toward_base = d_list.toward_base(queries);
    std::vector<best_match> matches;
    std::vector<best_match*> open;
    matches.reserve(slots.size());
    open.reserve(slots.size());
    for (const int slot : slots) {
        open.push_back(&matches.emplace_back(
            d_list, d_norms.data(), &queries(0, slot), &toward_base(0, slot)));
    }
    // By this many scores, the floats would have been through the whole list.
    const std::size_t most_scores = d_list.base().count() / 128 + cell_size;
    if (d_bytes) {
        open = screen(*d_bytes, open, d_floats ? most_scores : SIZE_MAX);
    }
    if (!open.empty()) {
        d_floats->get().run(open);
    }
    std::vector<std::uint32_t> indices(queries.cols());
    for (std::size_t i = 0; i < slots.size(); ++i) {
        indices[slots[i]] = matches[i].best();
    }
    return indices;
}

} // namespace

codeword_search::uptr make_exact_search(const rotated_list& list)
{
    return std::make_unique<exact_search>(list);
}

codeword_search::uptr make_float_search(const rotated_list& list, std::size_t head)
{
    return std::make_unique<exact_search>(list, head);
}

} // namespace gr::tuckercb::kernel
