// SPDX-License-Identifier: GPL-3.0-or-later
#include "algebra.h"
#include "checks.h"
#include "coding/parts_format.h"
#include "schemes/base_codebook.h"
#include "schemes/rotated_codebook.h"
#include "statistics/correlation.h"
#include "statistics/kronecker_basis.h"

#include <gnuradio/tuckercb/kernel/registry.h>

#include <boost/endian/conversion.hpp>

#include <deque>

namespace gr::tuckercb::kernel
{
namespace
{

/// The Kronecker product of one codeword for each mode. The first mode's index takes the
/// lowest bits of the report.
class product_codebook : public codebook
{
public:
    product_codebook(const scheme& owner, std::vector<codebook::sptr> modes)
        : codebook(owner.item_length(), owner.bits()), d_modes(std::move(modes)),
          d_lists([this] { return list_codewords(); })
    {
    }

private:
    /// For each mode, the conjugate of one codeword in each row.
    std::vector<Eigen::MatrixXcd> list_codewords() const
    {
        std::vector<Eigen::MatrixXcd> lists;
        for (const codebook::sptr& mode : d_modes) {
            const std::vector<sample> words = mode->codewords();
            lists.emplace_back(
                widen(words.data(), static_cast<Eigen::Index>(words.size()))
                    .reshaped(mode->item_length(), 1 << mode->bits())
                    .adjoint());
        }
        return lists;
    }

    void quantize(const matrix& channels, std::uint8_t* reports) const override
    {
        for (int slot = 0; slot < channels.rows(); ++slot, reports += report_bytes()) {
            Eigen::MatrixXcd unfolded = view(channels).row(slot).transpose();
            std::uint64_t index = 0;
            int shift = 0;
            for (std::size_t mode = 0; mode < d_modes.size(); ++mode) {
                unfolded.resize(d_modes[mode]->item_length(),
                                item_length() / d_modes[mode]->item_length());
                Eigen::Index best = 0;
                product(d_lists.get()[mode], unfolded)
                    .rowwise()
                    .squaredNorm()
                    .maxCoeff(&best);
                index |= static_cast<std::uint64_t>(best) << shift;
                shift += d_modes[mode]->bits();
                unfolded.transposeInPlace(); // Now the next mode runs fastest.
            }
            write_index(index, reports);
        }
    }

    std::vector<std::complex<double>>
    reconstruct(const std::uint8_t* report) const override
    {
        std::vector<std::complex<double>> direction{ 1.0 };
        std::uint64_t index = read_index(report);
        for (const codebook::sptr& mode : d_modes) {
            std::array<std::uint8_t, 8> own{};
            boost::endian::store_big_u64(own.data(),
                                         index % (std::uint64_t{ 1 } << mode->bits()));
            index >>= mode->bits();
            std::vector<sample> word(mode->item_length());
            mode->decode(&own[own.size() - mode->report_bytes()], 1, word.data());
            direction = kronecker_product({ word.begin(), word.end() }, direction);
        }
        return direction;
    }

    std::vector<codebook::sptr> d_modes;
    lazy<std::vector<Eigen::MatrixXcd>> d_lists;
};

/// Each mode is quantized alone, by a codebook rotated by that mode's own correlation.
class iqc : public scheme
{
public:
    explicit iqc(const scheme_settings& settings) : scheme(settings)
    {
        std::copy_if(shape().begin(),
                     shape().end(),
                     std::back_inserter(d_sizes),
                     [](int size) { return size > 1; });
        d_sizes.resize(std::max<std::size_t>(d_sizes.size(), 1), 1);
        const auto modes = static_cast<int>(d_sizes.size());
        in_range(name(), "bits", bits(), modes, 64);
        std::vector<parts_layout> layouts;
        for (int mode = 0; mode < modes; ++mode) {
            const int share = bits() / modes + (mode < bits() % modes ? 1 : 0);
            d_bases.emplace_back(*this, d_sizes[mode], share, seed() + mode);
            layouts.push_back({ { d_sizes[mode] }, { d_sizes[mode] } });
        }
        d_format.emplace(*this, layouts);
    }

    int statistics_numbers() const override { return d_format->numbers(); }

    codebook::sptr initial_codebook() const override
    {
        std::vector<codebook::sptr> modes;
        for (const base_codebook& base : d_bases) {
            modes.push_back(plain_codebook(base.table(), base.bits()));
        }
        return std::make_shared<product_codebook>(*this, std::move(modes));
    }

private:
    statistics_update fit(const matrix& correlation) const override
    {
        std::vector<matrix> marginals;
        std::vector<tucker_parts> modes;
        std::vector<matrix> factors;
        std::vector<double> powers{ view(correlation).trace().real() };
        const double trace = powers[0];
        for (int mode = 0; mode < static_cast<int>(d_sizes.size()); ++mode) {
            marginals.push_back(marginal_correlation(correlation, d_sizes, mode));
            modes.push_back(tucker_decompose(marginals.back(), { d_sizes[mode] }));
            factors.push_back(modes.back().factors[0]);
            powers = kronecker_product(modes.back().powers, powers);
            for (double& power : powers) {
                power /= trace;
            }
        }
        const std::vector<double> diagonal =
            diagonal_powers(kronecker_basis(factors).core(correlation));
        return { d_format->pack(modes, marginals),
                 relative_mismatch(view(correlation).squaredNorm(), diagonal, powers),
                 powers };
    }

    codebook::sptr build(const bytes& payload) const override
    {
        std::vector<codebook::sptr> modes;
        for (tucker_parts& parts : d_format->unpack(payload)) {
            const base_codebook& base = d_bases[modes.size()];
            modes.push_back(
                rotated_codebook(base.table(), base.bits(), std::move(parts)));
        }
        return std::make_shared<product_codebook>(*this, std::move(modes));
    }

    tensor_shape d_sizes; ///< The shape without its modes of one antenna.
    std::deque<base_codebook> d_bases;
    std::optional<parts_format> d_format;
};

const registered<iqc>
    iqc_entry("iqc",
              "a rotated codebook for each mode, quantized independently",
              scheme_entry::narrow,
              { { "base", "random" } });

} // namespace
} // namespace gr::tuckercb::kernel
