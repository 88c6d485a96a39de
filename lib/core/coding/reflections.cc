// SPDX-License-Identifier: GPL-3.0-or-later
#include "reflections.h"

#include "coding/bit_coder.h"

namespace gr::tuckercb::kernel
{
namespace
{

/// Rounding leans toward zero, because a smaller value takes fewer bits.
int quantize(double value)
{
    const double size = std::min<double>(std::abs(value) + 0.4, bit_coder::largest);
    return static_cast<int>(std::copysign(size, value));
}

chain_vector quantize_vector(const Eigen::VectorXcd& exact)
{
    // What a value must gain to be worth its bits, in squared steps.
    constexpr double price_of_zero = 0.03;
    constexpr double price_of_other = 0.45;

    const std::complex<double> turn = std::polar(1.0, -std::arg(exact[0]));
    chain_vector values;
    std::size_t kept = 0;
    double profit = 0.0; // Of the values after those that are kept.
    for (const std::complex<double> entry : exact) {
        const std::complex<double> turned = portable_product(entry, turn);
        for (const double part : { turned.real(), turned.imag() }) {
            const double value = values.emplace_back(quantize(part));
            profit += value * (2.0 * part - value) -
                      (value == 0.0 ? price_of_zero : price_of_other);
        }
        if (profit > 0.0) {
            kept = values.size();
            profit = 0.0;
        }
    }
    values.resize(kept);
    return values;
}

} // namespace

reflections::reflections(const chain_code& chain)
{
    for (const chain_vector& values : chain) {
        append(values);
    }
}

void reflections::append(const chain_vector& values)
{
    Eigen::VectorXcd normal(values.size() / 2);
    for (Eigen::Index i = 0; i < normal.size(); ++i) {
        normal[i] = std::complex<double>(values[2 * i], values[2 * i + 1]);
    }
    normal.normalize(); // Leaves a zero vector alone.
    normal[0] += 1.0;
    d_normals.emplace_back(normal.normalized() * std::sqrt(2.0));
}

void reflections::reflect(std::size_t k, Eigen::Ref<Eigen::MatrixXcd>& columns) const
{
    const Eigen::VectorXcd& normal = d_normals[k];
    for (Eigen::Index column = 0; column < columns.cols(); ++column) {
        auto part =
            columns.col(column).segment(static_cast<Eigen::Index>(k), normal.size());
        part -= normal.dot(part) * normal;
    }
}

void reflections::to_coordinates(Eigen::Ref<Eigen::MatrixXcd> columns,
                                 std::size_t first) const
{
    for (std::size_t k = first; k < d_normals.size(); ++k) {
        reflect(k, columns);
    }
}

void reflections::from_coordinates(Eigen::Ref<Eigen::MatrixXcd> columns) const
{
    for (std::size_t k = d_normals.size(); k-- > 0;) {
        reflect(k, columns);
    }
}

matrix reflections::unitary(int size) const
{
    Eigen::MatrixXcd columns = Eigen::MatrixXcd::Identity(size, size);
    from_coordinates(columns);
    return to_matrix(columns);
}

chain_code quantize_chain(Eigen::MatrixXcd& columns, const std::vector<double>& weights)
{
    chain_code chain;
    reflections so_far;
    for (Eigen::Index k = 0;
         k < std::min(static_cast<Eigen::Index>(weights.size()), columns.rows());
         ++k) {
        chain_vector values =
            quantize_vector(columns.col(k).tail(columns.rows() - k) * weights[k]);
        if (values.empty()) {
            break;
        }
        so_far.append(values);
        so_far.to_coordinates(columns, k);
        chain.push_back(std::move(values));
    }
    return chain;
}

} // namespace gr::tuckercb::kernel
