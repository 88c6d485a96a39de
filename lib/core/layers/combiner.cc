// SPDX-License-Identifier: GPL-3.0-or-later
#include "combiner.h"

#include <gnuradio/tuckercb/kernel/archive.h>

namespace gr::tuckercb::kernel
{
namespace
{

/// Turns each column to lie nearest the last slot's.
void follow(const Eigen::MatrixXcd& last, Eigen::MatrixXcd& weights)
{
    for (Eigen::Index layer = 0; layer < last.cols(); ++layer) {
        weights.col(layer) *=
            std::polar(1.0, std::arg(weights.col(layer).dot(last.col(layer))));
    }
}

/// A channel of too low a rank has nothing for a layer, but its coder needs a row. That
/// row must not disturb the user's other layers, nor be the same for all users.
void fill_empty_layers(Eigen::Ref<Eigen::MatrixXcd> rows, int antennas)
{
    for (Eigen::Index layer = 1; layer < rows.cols(); ++layer) {
        if (rows.col(layer).squaredNorm() > 1e-24 * rows.col(0).squaredNorm()) {
            continue;
        }
        const double lift = rows.col(0).norm() / static_cast<double>(rows.rows());
        for (Eigen::Index at = 0; at < rows.rows(); ++at) {
            const auto turn =
                static_cast<double>(layer * (at % antennas) * (at % antennas));
            rows(at, layer) = (rows(at, 0) + lift) * std::polar(1.0, turn);
        }
        for (Eigen::Index other = 0; other < layer; ++other) {
            const auto earlier = rows.col(other);
            if (const double power = earlier.squaredNorm(); power > 0.0) {
                rows.col(layer) -= earlier * (earlier.dot(rows.col(layer)) / power);
            }
        }
    }
}

} // namespace

combiner::combiner(const scheme& whole, const scheme& one_layer)
    : d_whole(whole), d_span(one_layer.codes_subbands_apart() ? 1 : whole.subbands()),
      d_weights(whole.subbands() / d_span)
{
}

void combiner::serialize(archive& state)
{
    for (Eigen::MatrixXcd& weights : d_weights) {
        Eigen::Index layers = weights.cols();
        state(layers);
        weights.resize(d_whole.layout().receivers(), layers);
        std::for_each_n(weights.data(), weights.size(), std::ref(state));
    }
}

void combiner::combine(const sample* channel, sample* rows)
{
    const layout& items = d_whole.layout();
    const Eigen::Index length = Eigen::Index{ items.antennas() } * d_span;
    const auto horizons = static_cast<int>(d_whole.timing().horizons.size());
    const auto spans = static_cast<int>(d_weights.size());
    Eigen::MatrixXcd all(length * spans * horizons, d_whole.layers());
    Eigen::MatrixXcd columns(length * horizons, items.receivers());
    for (int span = 0; span < spans; ++span) {
        for (int at = 0; at < horizons; ++at) {
            columns.middleRows(at * length, length) =
                columns_of(items, items.item(channel, at), span * d_span, d_span);
        }
        Eigen::MatrixXcd weights = hermitian_eigenpairs(outer_product(columns.adjoint()))
                                       .vectors.leftCols(all.cols());
        if (d_whole.has_memory()) {
            follow(d_weights[span], weights);
            d_weights[span] = weights;
        }
        Eigen::MatrixXcd own = product(columns, weights);
        fill_empty_layers(own, items.antennas());
        for (int at = 0; at < horizons; ++at) {
            all.middleRows((at * spans + span) * length, length) =
                own.middleRows(at * length, length);
        }
    }
    all.colwise().normalize();
    parts_of(rows, all.size()) = parts_of(all.data(), all.size()).cast<float>();
}

} // namespace gr::tuckercb::kernel
