// SPDX-License-Identifier: GPL-3.0-or-later

#include "rotated_codebook.h"

#include "kernel/lazy.h"
#include "kernel/search/pruned_search.h"
#include "kernel/statistics/kronecker_basis.h"

namespace gr::tuckercb::kernel
{
namespace
{

/// Square roots of the powers over the largest. Those at the level of rounding are zero.
std::vector<double> gains_of(std::vector<double> powers)
{
    const double largest = *std::max_element(powers.begin(), powers.end());
    for (double& power : powers) {
        power = power > 1e-15 * largest ? std::sqrt(power / largest) : 0.0;
    }
    return powers;
}

/// f_i = B gains W^H c_i, where W is the rotation's basis.
class rotated : public codebook
{
public:
    rotated(int antennas,
            int bits,
            codeword_table::sptr base,
            tucker_parts rotation,
            const std::vector<matrix>& basis)
        : codebook(antennas, bits), d_base(std::move(base)), d_entry(rotation.factors),
          d_basis(basis), d_gains(gains_of(std::move(rotation.powers))),
          d_search([this, factors = std::move(rotation.factors)] {
              return pruned_search(*d_base, factors, d_gains, [this](std::size_t index) {
                  const Eigen::VectorXcd values = coordinates(index);
                  return std::vector<std::complex<double>>(values.begin(), values.end());
              });
          })
    {
    }

private:
    /// A codeword in the rotation's eigenbasis.
    Eigen::VectorXcd coordinates(std::size_t index) const
    {
        Eigen::VectorXcd values(d_base->dimensions());
        d_base->read(index, values.data());
        values = d_entry.coordinates(values);
        values.array() *= Eigen::Map<const Eigen::ArrayXd>(d_gains.data(), values.size());
        if (values.norm() < 1e-11) {
            values.setZero();
            values[std::max_element(d_gains.begin(), d_gains.end()) - d_gains.begin()] =
                1.0;
        }
        return values;
    }

    void quantize(const matrix& channels, std::uint8_t* reports) const override
    {
        matrix queries(channels.rows(), static_cast<int>(d_gains.size()));
        for (int slot = 0; slot < channels.rows(); ++slot) {
            view(queries).row(slot) = d_basis.coordinates(view(channels).row(slot));
        }
        for (const std::uint32_t index : d_search.get().best(queries)) {
            write_index(index, reports);
            reports += report_bytes();
        }
    }

    std::vector<std::complex<double>>
    reconstruct(const std::uint8_t* report) const override
    {
        const Eigen::VectorXcd direction =
            d_basis.combine(coordinates(read_index(report)));
        return { direction.begin(), direction.end() };
    }

    codeword_table::sptr d_base;
    kronecker_basis d_entry;
    kronecker_basis d_basis;
    std::vector<double> d_gains;
    lazy<pruned_search> d_search;
};

} // namespace

codebook::sptr
rotated_codebook(codeword_table::sptr base, int bits, tucker_parts rotation)
{
    const int antennas = base->dimensions();
    const std::vector<matrix> basis = rotation.factors;
    return std::make_shared<rotated>(
        antennas, bits, std::move(base), std::move(rotation), basis);
}

codebook::sptr subspace_codebook(codeword_table::sptr base, int bits, const matrix& basis)
{
    tucker_parts white;
    white.powers.assign(base->dimensions(), 1.0);
    return std::make_shared<rotated>(
        basis.rows(), bits, std::move(base), std::move(white), std::vector{ basis });
}

codebook::sptr plain_codebook(codeword_table::sptr base, int bits)
{
    tucker_parts white;
    white.powers.assign(base->dimensions(), 1.0);
    return rotated_codebook(std::move(base), bits, std::move(white));
}

} // namespace gr::tuckercb::kernel
