// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "algebra.h"

#include <utility>

namespace gr::tuckercb::kernel
{

/// The Gram matrices G of all unit directions, after Gauss-Jordan exchange steps on a set
/// S of them. The block of S then holds the inverse of G[S, S], whose diagonal is the
/// loss by zero forcing. The column of another direction holds its weights in the span of
/// S, and on the diagonal the power that lies outside. So the losses of S with one more
/// cost O(|S|) a subband.
class pivoted_grams
{
public:
    pivoted_grams(Eigen::Index size, int subbands)
        : d_size(size), d_entries(subbands, size * size)
    {
    }

    void set(int subband, Eigen::MatrixXcd gram)
    {
        gram.diagonal().setConstant(1.0 + loading);
        d_entries.row(subband) = gram.reshaped().transpose().array();
    }

    const std::vector<int>& members() const { return d_members; }

    /// Adds a direction to S, or takes it out: the step is its own inverse.
    void toggle(int pivot)
    {
        const Eigen::ArrayXd inverse = entry(pivot, pivot).real().max(loading).inverse();
        for (Eigen::Index column = 0; column < d_size; ++column) {
            if (column != pivot) {
                entry(pivot, column) *= -inverse;
                for (Eigen::Index row = 0; row < d_size; ++row) {
                    if (row != pivot) {
                        entry(row, column) += entry(row, pivot) * entry(pivot, column);
                    }
                }
            }
        }
        for (Eigen::Index row = 0; row < d_size; ++row) {
            entry(row, pivot) *= inverse;
        }
        entry(pivot, pivot) = inverse;
        if (const auto found = std::find(d_members.begin(), d_members.end(), pivot);
            found != d_members.end()) {
            d_members.erase(found);
        } else {
            d_members.push_back(pivot);
        }
    }

    /// What zero forcing leaves of the gain of a member or of `added`, as a geometric
    /// mean over the subbands. `added` is a direction that joins S, or negative.
    double gain_of(int one, int added) const
    {
        double product = 1.0;
        double logs = 0.0;
        for (Eigen::Index subband = 0; subband < d_entries.rows(); ++subband) {
            const double own = diagonal(one, subband);
            product *=
                added < 0 ? own
                : one == added
                    ? 1.0 / own
                    : own + portable_power(d_entries(subband, one + d_size * added)) /
                                diagonal(added, subband);
            if (product > 1e200) {
                logs += std::log(std::exchange(product, 1.0));
            }
        }
        return std::exp(-(logs + std::log(product)) /
                        static_cast<double>(d_entries.rows()));
    }

private:
    /// On the diagonal, so that equal directions can be inverted.
    static constexpr double loading = 1e-9;

    /// Rounding could take it below the loading.
    double diagonal(int one, Eigen::Index subband) const
    {
        return std::max(d_entries(subband, one + d_size * one).real(), loading);
    }

    Eigen::ArrayXXcd::ColXpr entry(Eigen::Index row, Eigen::Index column)
    {
        return d_entries.col(row + d_size * column);
    }

    Eigen::Index d_size;
    Eigen::ArrayXXcd d_entries; ///< A row for each subband.
    std::vector<int> d_members;
};

} // namespace gr::tuckercb::kernel
