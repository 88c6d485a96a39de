// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tuckercb/kernel/layout.h>

#include <variant>

namespace gr::tuckercb::kernel
{

/// R = E[h h^H] of an item, held as the matrix itself or as rows whose outer products
/// sum to it.
class TUCKERCB_API correlation
{
public:
    explicit correlation(matrix values) : d_held(std::move(values)) {}
    explicit correlation(correlation_factor rows) : d_held(std::move(rows)) {}

    /// The same as a scheme of this name and shape can take it: of its items, finite, and
    /// white in place of zero. A scheme of one subband takes each subband as a row.
    /// Unless `aligned`, the rows get their timing offsets back.
    ///
    /// Throws `std::invalid_argument` if it does not fit.
    correlation
    checked(const std::string& who, const tensor_shape& shape, bool aligned) const;

    /// One item after another, whose mean outer product is R: the snapshots where it has
    /// them, and otherwise scaled eigenvectors.
    std::vector<sample> snapshots() const;

    /// Calls the one of the two that suits what is held.
    template <typename OfMatrix, typename OfRows>
    auto visit(const OfMatrix& of_matrix, const OfRows& of_rows) const
    {
        const auto* const values = std::get_if<matrix>(&d_held);
        return values != nullptr ? of_matrix(*values)
                                 : of_rows(std::get<correlation_factor>(d_held));
    }

private:
    std::variant<matrix, correlation_factor> d_held;
};

/// How an estimator gives the correlation to a scheme.
enum class correlation_form {
    /// Of a whole item: a matrix for one subband, and for several the latest snapshots
    /// without their timing offsets.
    whole,
    /// A matrix over the antennas, to which each subband is a snapshot.
    pooled,
    /// The latest snapshots as they came.
    snapshots,
};

} // namespace gr::tuckercb::kernel
