// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "algebra.h"
#include "coding/model_code.h"

namespace gr::tuckercb::kernel
{

/// The unitary Q = H_0 H_1 ... that a chain defines: reflection H_k takes coordinate k to
/// the direction of vector k.
///
/// Any chain gives a unitary matrix, however coarse it is, and no end has to find an
/// eigenvector to get it.
class reflections
{
public:
    explicit reflections(const chain_code& chain = {});

    void append(const chain_vector& values);

    /// x <- Q^H x for each column, by the reflections from number `first` on.
    void to_coordinates(Eigen::Ref<Eigen::MatrixXcd> columns,
                        std::size_t first = 0) const;

    /// x <- Q x.
    void from_coordinates(Eigen::Ref<Eigen::MatrixXcd> columns) const;

    matrix unitary(int size) const;

private:
    void reflect(std::size_t k, Eigen::Ref<Eigen::MatrixXcd>& columns) const;

    std::vector<Eigen::VectorXcd> d_normals; ///< Of norm sqrt(2).
};

/// Rounds each column, times its weight, in the coordinates that the columns before it
/// have left, up to the first that vanishes. `columns` becomes Q^H `columns`.
chain_code quantize_chain(Eigen::MatrixXcd& columns, const std::vector<double>& weights);

} // namespace gr::tuckercb::kernel
