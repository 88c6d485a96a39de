// SPDX-License-Identifier: GPL-3.0-or-later
#include "best_match.h"

#include "simd/overlap.h"

namespace gr::tuckercb::kernel
{

best_match::best_match(const rotated_list& list,
                       const float* norms,
                       const std::complex<double>* query,
                       const std::complex<double>* toward_base)
    : d_list(&list), d_norms(norms), d_query(query), d_toward_base(toward_base)
{
}

float best_match::head(std::size_t count, sample* conjugate) const
{
    const std::vector<int>& order = d_list->order();
    const double lead = std::sqrt(std::norm(d_query[order[0]]));
    const std::complex<double> turn = lead > 1e-100 ? d_query[order[0]] / lead : 1.0;
    for (std::size_t k = 0; k < count; ++k) {
        conjugate[k] = sample(portable_product(std::conj(d_query[order[k]]), turn));
    }
    double tail = 0.0;
    for (std::size_t k = count; k < order.size(); ++k) {
        tail += std::norm(d_query[order[k]]);
    }
    return static_cast<float>(std::sqrt(tail));
}

void best_match::expect(std::uint32_t index) const
{
    constexpr int line = 16;
    constexpr int most = 16 * line; // The CPU follows a longer row by itself.
    const float* const row = d_list->base().row(index);
    for (int part = 0; part < std::min(2 * d_list->base().dimensions(), most);
         part += line) {
        __builtin_prefetch(row + part);
    }
    __builtin_prefetch(d_norms + index);
}

bool best_match::score(std::uint32_t index)
{
    ++d_scored;
    const int size = d_list->base().dimensions();
    const double amplitude =
        d_norms[index] > 0.0F
            ? std::sqrt(
                  std::norm(overlap(d_toward_base, d_list->base().row(index), size))) /
                  d_norms[index]
            : std::abs(d_list->codeword(index).values.dot(
                  Eigen::Map<const Eigen::VectorXcd>(d_query, size)));
    if (amplitude <= d_amplitude) {
        return false;
    }
    d_amplitude = amplitude;
    d_best = index;
    return true;
}

} // namespace gr::tuckercb::kernel
