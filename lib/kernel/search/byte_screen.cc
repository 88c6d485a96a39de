// SPDX-License-Identifier: GPL-3.0-or-later
#include "byte_screen.h"

#include "kernel/search/head_reader.h"

#include <deque>

namespace gr::tuckercb::kernel
{

byte_screen::byte_screen(const rotated_list& list,
                         std::size_t head,
                         bool with_boxes,
                         float* norms)
    : d_count(list.base().count()),
      d_cells(tiles::round_up(d_count, cell_size) / cell_size), d_layout(head),
      d_words(d_cells * d_layout.cell_words())
{
    head_reader reader(list, head);
    aligned_array<float> pair(2 * tiles::room(head));
    std::fill_n(pair.data(), 2 * tiles::room(head), 0.0F);
    const auto tile = [&](std::size_t place) {
        return pair.data() + place / tiles::width % 2 * tiles::room(head);
    };
    const auto read = [&](std::size_t first) {
        reader.read(first, tile(first), norms + first);
    };

    const std::size_t places = d_cells * cell_size;
    aligned_array<float> rows(with_boxes ? places * 2 * head + tiles::width : 0);
    if (with_boxes) {
        sort_keys keys(places);
        for (std::size_t first = 0; first < places; first += tiles::width) {
            read(first);
            tiles::scatter(tile(first), head, rows.data() + first * 2 * head);
            boxes::write_keys(tile(first), head, first, keys);
        }
        std::fill_n(rows.data() + places * 2 * head, tiles::width, 0.0F);
        d_numbers = sort_into_cells(keys);
        d_boxes.emplace(d_cells);
    } else {
        d_numbers.resize(d_cells);
        std::iota(d_numbers.begin(), d_numbers.end(), 0);
    }
    const auto read_sorted = [&](std::size_t first) {
        tiles::row_starts starts{};
        for (std::size_t lane = 0; lane < tiles::width; ++lane) {
            starts[lane] = rows.data() + d_numbers[first + lane] * 2 * head;
            const std::size_t soon = std::min(first + lane + cell_size, places - 1);
            __builtin_prefetch(rows.data() + d_numbers[soon] * 2 * head);
            __builtin_prefetch(rows.data() + (d_numbers[soon] + 1) * 2 * head - 1);
        }
        tiles::gather(starts, head, tile(first));
    };

    float sine = 0.0F;
    for (std::size_t cell = 0; cell < d_cells; ++cell) {
        for (const std::size_t first :
             { cell * cell_size, cell * cell_size + tiles::width }) {
            d_boxes ? read_sorted(first) : read(first);
        }
        if (d_boxes) {
            d_boxes->enclose(cell, pair.data(), head);
        }
        std::uint16_t* const words = d_words.data() + cell * d_layout.cell_words();
        sine = std::max(sine, byte_cells::pack(d_layout, pair.data(), words));
    }
    d_error = std::asin(sine);
}

/// One contest's way through the cells.
class byte_screen::pass
{
public:
    pass(const byte_screen& owner,
         contest& entry,
         std::size_t patience,
         sample* conjugate)
        : d_owner(owner), d_entry(entry), d_patience(patience),
          d_probe(owner.d_layout,
                  conjugate,
                  entry.head(owner.d_layout.coordinates, conjugate))
    {
        d_probe.set_bar(entry.bar(), owner.d_error);
    }

    contest& entry() { return d_entry; }
    bool given_up() const { return d_entry.scored() > d_patience && !d_entry.decided(); }

    /// Without boxes, every cell is to be visited.
    void plan_all()
    {
        d_next = d_owner.d_numbers.data();
        d_end = d_next + d_owner.d_cells;
    }

    /// Visits the nearest cells at once. Their best decides which others are to be.
    void plan_by_boxes(const sample* conjugate, float* distances, std::uint32_t* cells)
    {
        const boxes& all = *d_owner.d_boxes;
        const boxes::point query =
            boxes::features_of(conjugate, d_owner.d_layout.coordinates);
        const std::size_t first_group = all.start(query, distances, cells);
        visit(cells, cells + 1);
        score_leader();
        visit(cells + 1, cells + first_group);
        score_leader();
        const auto reach = [&] { return boxes::reach(query, d_entry.bar()); };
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
        const std::uint32_t place = d_passed.places[survivor];
        return std::min<std::uint32_t>(d_owner.d_boxes ? d_owner.d_numbers[place] : place,
                                       d_owner.d_count - 1);
    }

    void score(std::size_t survivor)
    {
        if (d_entry.score(index_of(survivor))) {
            d_probe.set_bar(d_entry.bar(), d_owner.d_error);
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
            first = byte_cells::scan(
                d_owner.d_layout, d_owner.d_words.data(), d_probe, first, last, d_passed);
            if (d_passed.count > byte_cells::survivors::most) {
                score_leader();
            }
            if (d_passed.count > byte_cells::survivors::most * 3 / 4) {
                score_all();
            }
        }
    }

    const byte_screen& d_owner;
    contest& d_entry;
    std::size_t d_patience;
    byte_cells::probe d_probe;
    byte_cells::survivors d_passed;
    std::vector<std::uint32_t> d_cells;
    const std::uint32_t* d_next = nullptr;
    const std::uint32_t* d_end = nullptr;
};

std::vector<contest*> byte_screen::run(const std::vector<contest*>& contests,
                                       std::size_t patience) const
{
    std::vector<sample> conjugate(d_layout.coordinates);
    std::vector<float> distances(d_boxes ? d_boxes->groups() : 0);
    std::vector<std::uint32_t> cells(d_boxes ? d_boxes->cells() : 0);
    std::deque<pass> passes;
    for (contest* const entry : contests) {
        pass& next = passes.emplace_back(*this, *entry, patience, conjugate.data());
        d_boxes ? next.plan_by_boxes(conjugate.data(), distances.data(), cells.data())
                : next.plan_all();
    }
    // All queries see one stretch of cells while it is in the second-level cache.
    constexpr std::size_t cached_words = 100'000;
    const std::size_t stretch = 1 + cached_words / d_layout.cell_words();
    for (std::size_t first = 0; first < d_cells; first += stretch) {
        for (pass& one : passes) {
            one.advance(first + stretch);
        }
    }
    std::vector<contest*> unfinished;
    for (pass& one : passes) {
        if (one.given_up()) {
            unfinished.push_back(&one.entry());
        }
        one.score_all();
    }
    return unfinished;
}

} // namespace gr::tuckercb::kernel
