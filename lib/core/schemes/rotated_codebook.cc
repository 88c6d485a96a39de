// SPDX-License-Identifier: GPL-3.0-or-later
#include "rotated_codebook.h"

#include "lazy.h"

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
            const std::vector<matrix>& basis,
            search_kind kind)
        : codebook(antennas, bits), d_basis(basis),
          d_list(std::move(base),
                 std::move(rotation.factors),
                 gains_of(std::move(rotation.powers))),
          d_search([this, kind] { return codeword_search::make(d_list, kind); })
    {
    }

private:
    void quantize(const matrix& channels, std::uint8_t* reports) const override
    {
        for (const std::uint32_t index :
             d_search.get()->best(d_basis.coordinates(view(channels).transpose()))) {
            write_index(index, reports);
            reports += report_bytes();
        }
    }

    std::vector<std::complex<double>>
    reconstruct(const std::uint8_t* report) const override
    {
        const Eigen::MatrixXcd direction =
            d_basis.combine(d_list.codeword(read_index(report)).values);
        return { direction.data(), direction.data() + direction.size() };
    }

    kronecker_basis d_basis;
    rotated_list d_list;
    lazy<codeword_search::uptr> d_search;
};

} // namespace

codebook::sptr rotated_codebook(codeword_table::sptr base,
                                int bits,
                                tucker_parts rotation,
                                search_kind kind)
{
    const int antennas = base->dimensions();
    const auto [least, most] =
        std::minmax_element(rotation.powers.begin(), rotation.powers.end());
    if (static_cast<int>(rotation.powers.size()) == antennas && *least == *most) {
        rotation.factors.clear(); // A white correlation rotates nothing.
    }
    const std::vector<matrix> basis = rotation.factors;
    return std::make_shared<rotated>(
        antennas, bits, std::move(base), std::move(rotation), basis, kind);
}

codebook::sptr subspace_codebook(codeword_table::sptr base, int bits, const matrix& basis)
{
    tucker_parts white;
    white.powers.assign(base->dimensions(), 1.0);
    return std::make_shared<rotated>(basis.rows(),
                                     bits,
                                     std::move(base),
                                     std::move(white),
                                     std::vector{ basis },
                                     search_kind::exact);
}

codebook::sptr plain_codebook(codeword_table::sptr base, int bits, search_kind kind)
{
    tucker_parts white;
    white.powers.assign(base->dimensions(), 1.0);
    return rotated_codebook(std::move(base), bits, std::move(white), kind);
}

} // namespace gr::tuckercb::kernel
