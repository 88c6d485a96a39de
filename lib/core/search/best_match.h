// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "search/rotated_list.h"

namespace gr::tuckercb::kernel
{

/// One query's search: the best codeword so far, by scores in double precision.
class best_match
{
public:
    /// `query` is x at unit norm, and `toward_base` its y. `norms` are the head reader's.
    best_match(const rotated_list& list,
               const float* norms,
               const std::complex<double>* query,
               const std::complex<double>* toward_base);

    /// Writes conj(x) for the `count` strongest coordinates, turned so that the first is
    /// real, and returns the norm of the others.
    float head(std::size_t count, sample* conjugate) const;

    /// Starts to fetch what `score` will read.
    void expect(std::uint32_t index) const;

    /// Returns whether this codeword took the lead.
    bool score(std::uint32_t index);

    std::uint32_t best() const { return d_best; }
    std::size_t scored() const { return d_scored; }

    /// The |x^H g| that is worth looking for. It lies a little above the best, so that
    /// ties are not searched: that costs at most 2e-6 of the score.
    float bar() const { return static_cast<float>(d_amplitude * (1.0 + 1e-6)); }

    /// Whether no unit vector can do better.
    bool decided() const { return bar() >= 1.0F; }

private:
    const rotated_list* d_list;
    const float* d_norms;
    const std::complex<double>* d_query;
    const std::complex<double>* d_toward_base;
    double d_amplitude = 0.0;
    std::uint32_t d_best = 0;
    std::size_t d_scored = 0;
};

} // namespace gr::tuckercb::kernel
