// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

/// Plain loops in double precision, for the kernels to be compared with.

#include <gnuradio/tuckercb/kernel/types.h>

#include <cppunit/extensions/HelperMacros.h>

#include <functional>
#include <random>

namespace gr::tuckercb::kernel::qa
{

using generator = std::mt19937_64;

/// Independent complex Gaussian entries.
matrix gaussian(generator& random, int rows, int columns);

/// A correlation whose eigenvalues fall by about `decay` from each to the next.
matrix random_correlation(generator& random, int size, int rank, double decay = 1.0);

matrix times(const matrix& left, const matrix& right);
matrix adjoint(const matrix& values);
matrix kron(const matrix& slow, const matrix& fast);

/// |a - b| / |b| in the Frobenius norm.
double distance(const matrix& a, const matrix& b);

std::vector<sample> samples(const matrix& values);

/// |a^H b|^2 / (|a| |b|)^2.
double similarity(const sample* a, const sample* b, int size);

/// Fails unless `action` throws `std::invalid_argument` with all these words in it.
void assert_refused(const std::function<void()>& action,
                    const std::vector<std::string>& words);

} // namespace gr::tuckercb::kernel::qa
