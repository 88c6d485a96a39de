// SPDX-License-Identifier: GPL-3.0-or-later
#include "support.h"

#include <cmath>

namespace gr::tuckercb::kernel::qa
{

matrix gaussian(generator& random, int rows, int columns)
{
    std::normal_distribution<> normal(0.0, std::sqrt(0.5));
    matrix values(rows, columns);
    for (std::size_t i = 0; i < values.size(); ++i) {
        values.data()[i] = { normal(random), normal(random) };
    }
    return values;
}

matrix random_correlation(generator& random, int size, int rank, double decay)
{
    matrix paths = gaussian(random, size, rank);
    for (int row = 0; row < size; ++row) {
        for (int path = 0; path < rank; ++path) {
            paths(row, path) *= std::pow(decay, path / 2.0);
        }
    }
    return times(paths, adjoint(paths));
}

matrix times(const matrix& left, const matrix& right)
{
    matrix result(left.rows(), right.columns());
    for (int row = 0; row < left.rows(); ++row) {
        for (int k = 0; k < left.columns(); ++k) {
            for (int column = 0; column < right.columns(); ++column) {
                result(row, column) += left(row, k) * right(k, column);
            }
        }
    }
    return result;
}

matrix adjoint(const matrix& values)
{
    matrix result(values.columns(), values.rows());
    for (int i = 0; i < values.rows(); ++i) {
        for (int j = 0; j < values.columns(); ++j) {
            result(j, i) = std::conj(values(i, j));
        }
    }
    return result;
}

matrix kron(const matrix& slow, const matrix& fast)
{
    matrix result(slow.rows() * fast.rows(), slow.columns() * fast.columns());
    for (int row = 0; row < result.rows(); ++row) {
        for (int column = 0; column < result.columns(); ++column) {
            result(row, column) = slow(row / fast.rows(), column / fast.columns()) *
                                  fast(row % fast.rows(), column % fast.columns());
        }
    }
    return result;
}

double distance(const matrix& a, const matrix& b)
{
    CPPUNIT_ASSERT_EQUAL(b.size(), a.size());
    double error = 0.0;
    double power = 0.0;
    for (std::size_t i = 0; i < a.size(); ++i) {
        error += std::norm(a.data()[i] - b.data()[i]);
        power += std::norm(b.data()[i]);
    }
    return std::sqrt(error / power);
}

std::vector<sample> samples(const matrix& values)
{
    std::vector<sample> result(values.size());
    for (std::size_t i = 0; i < values.size(); ++i) {
        result[i] = sample(values.data()[i]);
    }
    return result;
}

double similarity(const sample* a, const sample* b, int size)
{
    std::complex<double> sum;
    double a_power = 0.0;
    double b_power = 0.0;
    for (int i = 0; i < size; ++i) {
        const std::complex<double> x = a[i];
        const std::complex<double> y = b[i];
        sum += std::conj(x) * y;
        a_power += std::norm(x);
        b_power += std::norm(y);
    }
    return std::norm(sum) / (a_power * b_power);
}

void assert_refused(const std::function<void()>& action,
                    const std::vector<std::string>& words)
{
    try {
        action();
    } catch (const std::invalid_argument& error) {
        const std::string message = error.what();
        for (const std::string& word : words) {
            CPPUNIT_ASSERT_MESSAGE(message, message.find(word) != std::string::npos);
        }
        return;
    }
    CPPUNIT_FAIL("not refused: " + words.front());
}

} // namespace gr::tuckercb::kernel::qa
