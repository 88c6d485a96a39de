// SPDX-License-Identifier: GPL-3.0-or-later
#include "exact_search.h"

namespace gr::tuckercb::kernel
{
namespace
{

/// The shortest head that leaves at most this share of the power to the tail.
std::size_t head_leaving(const rotated_list& list, double share)
{
    const std::vector<double>& gains = list.gains();
    double rest =
        share * std::inner_product(gains.begin(), gains.end(), gains.begin(), 0.0);
    std::size_t head = list.order().size();
    while (head > 1 && (rest -= std::pow(gains[list.order()[head - 1]], 2)) > 0.0) {
        --head;
    }
    return head;
}

// These cuts are measured, not derived. They decide the speed alone.
constexpr double tail_share = 0.04;

/// Whether all coordinates matter so much that 8 bits resolve them.
bool is_flat(const rotated_list& list)
{
    return list.order().size() > 16 &&
           2 * head_leaving(list, tail_share) > list.order().size();
}

std::size_t head_length(const rotated_list& list)
{
    const std::size_t head = head_leaving(list, tail_share);
    return is_flat(list) ? list.order().size()
                         : std::min(tiles::round_up(head, 4), list.order().size());
}

/// For a handful of antennas, the sort would take ten times as long as all the rest.
bool boxes_pay(const rotated_list& list, std::size_t head)
{
    return head <= 16 && list.base().dimensions() >= 8 &&
           list.base().count() >= 32 * cell_size;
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

} // namespace

exact_search::exact_search(const rotated_list& list)
    : d_list(list), d_head(head_length(list)),
      d_norms(tiles::round_up(list.base().count(), cell_size)),
      d_bytes(list, d_head, boxes_pay(list, d_head), d_norms.data())
{
    if (!is_flat(list)) {
        d_floats = std::make_unique<lazy<float_screen>>([&list, head = d_head] {
            return float_screen(list, head, std::max(head, head_leaving(list, 1e-10)));
        });
    }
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
    std::vector<contest> contests;
    std::vector<contest*> open;
    contests.reserve(slots.size());
    open.reserve(slots.size());
    for (const int slot : slots) {
        open.push_back(&contests.emplace_back(
            d_list, d_norms.data(), &queries(0, slot), &toward_base(0, slot)));
    }
    // By this many scores, the floats would have been through the whole list.
    const std::size_t patience = d_list.base().count() / 128 + cell_size;
    open = d_bytes.run(open, d_floats ? patience : SIZE_MAX);
    if (!open.empty()) {
        d_floats->get().run(open);
    }
    std::vector<std::uint32_t> indices(queries.cols());
    for (std::size_t i = 0; i < slots.size(); ++i) {
        indices[slots[i]] = contests[i].best();
    }
    return indices;
}

} // namespace gr::tuckercb::kernel
