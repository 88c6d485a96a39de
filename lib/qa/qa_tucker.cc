// SPDX-License-Identifier: GPL-3.0-or-later
#include "support.h"

#include <gnuradio/tuckercb/kernel/tucker.h>

namespace gr::tuckercb::kernel::qa
{

class qa_tucker : public CppUnit::TestFixture
{
    CPPUNIT_TEST_SUITE(qa_tucker);
    CPPUNIT_TEST(kronecker_products_are_recovered);
    CPPUNIT_TEST(factors_are_unitary_and_mismatch_is_the_distance);
    CPPUNIT_TEST(one_mode_is_exact);
    CPPUNIT_TEST(impossible_correlations_are_refused);
    CPPUNIT_TEST_SUITE_END();

    generator d_random{ 1 };

    void kronecker_products_are_recovered()
    {
        for (const tensor_shape& shape :
             { tensor_shape{ 3, 5 }, { 5, 3 }, { 4, 1 }, { 2, 3, 4 } }) {
            matrix correlation = matrix::identity(1);
            for (const int size : shape) {
                correlation = kron(random_correlation(d_random, size, size), correlation);
            }
            for (const tucker_fit fit : { tucker_fit::kronecker, tucker_fit::marginal }) {
                const tucker_parts parts = tucker_decompose(correlation, shape, fit);
                CPPUNIT_ASSERT_LESS(1e-10, distance(parts.correlation(), correlation));
                CPPUNIT_ASSERT_LESS(1e-10, parts.mismatch);
            }
        }
    }

    void factors_are_unitary_and_mismatch_is_the_distance()
    {
        const matrix correlation = random_correlation(d_random, 12, 3);
        const tucker_parts parts = tucker_decompose(correlation, { 4, 3 });
        const matrix basis = kron(parts.factors[1], parts.factors[0]);
        CPPUNIT_ASSERT_LESS(1e-12,
                            distance(times(adjoint(basis), basis), matrix::identity(12)));
        const matrix core = times(adjoint(basis), times(correlation, basis));
        for (int i = 0; i < 12; ++i) {
            CPPUNIT_ASSERT_DOUBLES_EQUAL(core(i, i).real(), parts.powers[i], 1e-10);
        }
        CPPUNIT_ASSERT_GREATER(0.1, parts.mismatch);
        CPPUNIT_ASSERT_DOUBLES_EQUAL(
            distance(parts.correlation(), correlation), parts.mismatch, 1e-12);
    }

    void one_mode_is_exact()
    {
        for (const int size : { 1, 7, 13 }) {
            const matrix correlation = random_correlation(d_random, size, 2);
            CPPUNIT_ASSERT_LESS(
                1e-12,
                distance(tucker_decompose(correlation, { size }).correlation(),
                         correlation));
        }
    }

    void impossible_correlations_are_refused()
    {
        assert_refused(
            [] {
                tucker_decompose(matrix::identity(64), { 8, 6 });
            },
            { "8x6", "48", "64x64" });
        assert_refused(
            [&] {
                tucker_decompose(gaussian(d_random, 4, 4), { 2, 2 });
            },
            { "Hermitian" });
        matrix broken = matrix::identity(4);
        broken(1, 1) = std::numeric_limits<double>::quiet_NaN();
        assert_refused([&] { tucker_decompose(broken, { 2, 2 }); }, { "NaN" });
    }
};

CPPUNIT_TEST_SUITE_REGISTRATION(qa_tucker);

} // namespace gr::tuckercb::kernel::qa
