// SPDX-License-Identifier: GPL-3.0-or-later
#include "schemes/nr/etype2_report.h"

namespace gr::tuckercb::kernel::nr
{
namespace
{

/// A layer, and a coefficient's place in it.
using coefficient_place = std::pair<int, int>;

/// Every place of the bitmaps, by the priority function of TS 38.214 clause 5.2.3.
std::vector<coefficient_place> by_priority(const etype2_layout& layout,
                                           const etype2_report& values)
{
    std::map<std::array<int, 3>, coefficient_place> sorted;
    for (int layer = 0; layer < layout.rank; ++layer) {
        for (int place = 0; place < layout.bitmap_bits(); ++place) {
            int lateness = place / (2 * layout.beams);
            if (layout.shifts() == 1) {
                const int tap = values.layers[layer].taps[lateness];
                lateness = std::min(2 * tap, 2 * (layout.array.subbands - tap) - 1);
            }
            sorted[{ lateness, place % (2 * layout.beams), layer }] = {
                layer, layout.from_standard(place)
            };
        }
    }
    std::vector<coefficient_place> places;
    places.reserve(sorted.size());
    for (const auto& entry : sorted) {
        places.push_back(entry.second);
    }
    return places;
}

/// Part 2 as plain numbers. The last three lists are in the order of their priority.
struct part2_fields {
    part2_fields(const etype2_layout& layout, int count)
        : nonzero(count), bases(layout.rank), i18(layout.rank), i23(layout.rank),
          bitmap(layout.rank * layout.bitmap_bits()),
          sent_ends{ 0, std::max(0, (count + 1) / 2 - layout.rank), count - layout.rank },
          bitmap_ends{ 0,
                       std::max(0, layout.rank * layout.bitmap_bits() - count / 2),
                       layout.rank * layout.bitmap_bits() }
    {
        sent.fill(std::vector<std::int64_t>(std::max(0, count - layout.rank)));
    }

    /// Calls `visit` with the group, value and width of each field in turn.
    template <typename Visit>
    void walk(const etype2_layout& layout, const Visit& visit)
    {
        const auto basis = [&](int group, etype2_basis& own, std::size_t field) {
            visit(group, own[field], bit_width(layout.basis_ranges()[field] - 1));
        };
        const auto list = [&](int group, auto& values, int first, int end, int width) {
            for (int at = first; at < end; ++at) {
                visit(group, values[at], width);
            }
        };
        basis(0, bases[0], 0);
        basis(0, bases[0], 1);
        list(0, i18, 0, layout.rank, layout.strongest_bits(nonzero));
        list(1, i23, 0, layout.rank, etype2_layout::reference_bits);
        basis(1, bases[0], 2);
        for (std::size_t field = shared_fields; field < bases[0].size(); ++field) {
            for (etype2_basis& own : bases) {
                basis(1, own, field);
            }
        }
        for (const int group : { 1, 2 }) {
            for (std::size_t field = 0; field < sent.size(); ++field) {
                list(group,
                     sent[field],
                     sent_ends[group - 1],
                     sent_ends[group],
                     sent_fields[field].second);
            }
            list(group, bitmap, bitmap_ends[group - 1], bitmap_ends[group], 1);
        }
    }

    int nonzero;
    std::vector<etype2_basis> bases; ///< Only the first has the fields that all share.
    std::vector<std::int64_t> i18;
    std::vector<std::int64_t> i23;
    std::array<std::vector<std::int64_t>, 2> sent;
    std::vector<std::int64_t> bitmap;
    /// How many of those values have come with each group.
    std::array<int, 3> sent_ends;
    std::array<int, 3> bitmap_ends;
};

} // namespace

std::vector<bytes> part2_of(const etype2_layout& layout, const etype2_report& values)
{
    part2_fields fields(layout, values.nonzero());
    for (int layer = 0; layer < layout.rank; ++layer) {
        fields.bases[layer] = basis_of(layout, values, values.layers[layer]);
        fields.i18[layer] = strongest_index(layout, values.layers[layer]);
        fields.i23[layer] = values.layers[layer].reference;
    }
    std::size_t bit = 0;
    std::size_t next = 0;
    for (const auto& [layer, at] : by_priority(layout, values)) {
        const etype2_coefficient one = values.layers[layer].coefficients[at];
        fields.bitmap[bit++] = one.amplitude >= 0 ? 1 : 0;
        if (values.layers[layer].is_sent(at)) {
            fields.sent[0][next] = one.amplitude;
            fields.sent[1][next++] = one.phase;
        }
    }
    std::vector<bytes> groups(3);
    fields.walk(layout, [&](int group, std::int64_t value, int width) {
        append_field(groups[group], value, width);
    });
    return groups;
}

std::optional<etype2_report>
read_part2(const etype2_layout& layout, int nonzero, part2_reader& part2)
{
    in_range("etype2",
             "the count of coefficients in Part 1",
             nonzero,
             layout.rank,
             layout.most_nonzero());
    part2_fields fields(layout, nonzero);
    fields.walk(layout, [&](int group, std::int64_t& value, int width) {
        value = part2.take(width, group);
    });
    const int last_group = part2.has_group(2) ? 2 : part2.has_group(1) ? 1 : 0;
    const auto omitted = fields.bitmap.begin() + fields.bitmap_ends.at(last_group);
    const auto unseen = nonzero - std::count(fields.bitmap.begin(), omitted, 1);
    if (unseen < 0 || unseen > fields.bitmap.end() - omitted) {
        return std::nullopt;
    }
    // With ones there, i18 names the first place that the strongest can have.
    std::fill(omitted, fields.bitmap.end(), unseen > 0 ? 1 : 0);
    etype2_report values;
    etype2_basis basis = fields.bases[0];
    for (const etype2_basis& own : fields.bases) {
        std::copy(own.begin() + shared_fields, own.end(), basis.begin() + shared_fields);
        if (!add_layer(layout, basis, values)) {
            return std::nullopt;
        }
    }
    const std::vector<coefficient_place> places = by_priority(layout, values);
    for (std::size_t bit = 0; bit < places.size(); ++bit) {
        values.layers[places[bit].first].coefficients[places[bit].second].amplitude =
            static_cast<int>(fields.bitmap[bit]) - 1;
    }
    for (int layer = 0; layer < layout.rank; ++layer) {
        if (last_group > 0) {
            values.layers[layer].reference = static_cast<int>(fields.i23[layer]);
        }
        if (!set_strongest(
                layout, static_cast<int>(fields.i18[layer]), values.layers[layer])) {
            return std::nullopt;
        }
    }
    int next = 0;
    for (const auto& [layer, at] : places) {
        if (values.layers[layer].is_sent(at)) {
            values.layers[layer].coefficients[at] =
                next < fields.sent_ends.at(last_group)
                    ? etype2_coefficient{ static_cast<int>(fields.sent[0][next]),
                                          static_cast<int>(fields.sent[1][next]) }
                    : etype2_coefficient();
            ++next;
        }
    }
    const bool is_within_limits =
        std::all_of(values.layers.begin(), values.layers.end(), [&](const auto& layer) {
            return layer.nonzero() <= layout.coefficients;
        });
    return is_within_limits ? std::optional(values) : std::nullopt;
}

} // namespace gr::tuckercb::kernel::nr
