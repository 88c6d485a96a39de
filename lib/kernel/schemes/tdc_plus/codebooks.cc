// SPDX-License-Identifier: GPL-3.0-or-later
#include "codebooks.h"

#include "kernel/coding/model_basis.h"
#include "kernel/coding/water_filling.h"
#include "kernel/lazy.h"
#include "kernel/schemes/tdc_plus/beam_sum.h"
#include "kernel/schemes/tdc_plus/tree_code.h"
#include "kernel/search/pruned_search.h"

namespace gr::tuckercb::kernel
{
namespace
{

using direction = std::vector<std::complex<double>>;

/// A codebook in a model's basis, with the coordinates sorted by level.
class model_codebook : public codebook
{
protected:
    model_codebook(const model_shape& shape,
                   const model_code& code,
                   int bits,
                   int escape_bits)
        : codebook(shape.size(), bits), d_basis(shape, code),
          d_levels(code.all_levels(shape.size())), d_order(d_levels.size()),
          d_escape([=] { return beam_sum(shape.modes, escape_bits); })
    {
        std::iota(d_order.begin(), d_order.end(), 0);
        std::stable_sort(d_order.begin(), d_order.end(), [&](int a, int b) {
            return d_levels[a] < d_levels[b];
        });
        std::sort(d_levels.begin(), d_levels.end());
    }

    const std::vector<int>& levels() const { return d_levels; }

    /// The first `count` coordinates of each channel, one channel a row.
    matrix leading(const matrix& channels, int count) const
    {
        const std::vector<int> wanted(d_order.begin(), d_order.begin() + count);
        return to_matrix(
            d_basis.coordinates(view(channels).transpose())(wanted, Eigen::all)
                .transpose());
    }

    direction combine(const direction& leading) const
    {
        Eigen::VectorXcd values = Eigen::VectorXcd::Zero(antennas());
        for (std::size_t i = 0; i < leading.size(); ++i) {
            values[d_order[i]] = leading[i];
        }
        values = d_basis.combine(values);
        return { values.begin(), values.end() };
    }

    // The beams take the model's phases, which on an uncalibrated array hold its errors.
    double encode_escape(const matrix& channels, int slot, report_writer writer) const
    {
        return d_escape.get().encode(d_basis.phases().conjugate().cwiseProduct(
                                         view(channels).row(slot).transpose()),
                                     writer);
    }

    direction decode_escape(report_reader reader) const
    {
        const Eigen::VectorXcd values =
            d_basis.phases().cwiseProduct(d_escape.get().decode(reader));
        return { values.begin(), values.end() };
    }

private:
    model_basis d_basis;
    std::vector<int> d_levels;
    std::vector<int> d_order;
    lazy<beam_sum> d_escape;
};

class listed : public model_codebook
{
public:
    listed(const model_shape& shape,
           const model_code& code,
           int bits,
           codeword_table::sptr base)
        : model_codebook(shape, code, bits, listed_escape_bits(shape, bits)),
          d_base(std::move(base)), d_escape_bits(listed_escape_bits(shape, bits)),
          d_gains(d_base->dimensions()), d_search([this] {
              return pruned_search(*d_base, {}, d_gains, [this](std::size_t index) {
                  return codeword(index);
              });
          })
    {
        const int water = water_level(levels(), bits + free_bits);
        for (std::size_t i = 0;
             i < d_gains.size() && levels()[i] < water + 3 * levels_per_octave;
             ++i) {
            const double power = power_at(levels()[i]);
            d_gains[i] = std::sqrt(std::max(power - power_at(water), 0.05 * power));
        }
        const double largest = d_gains[0];
        for (double& gain : d_gains) {
            gain /= largest;
        }
    }

private:
    direction codeword(std::size_t index) const
    {
        direction values(d_gains.size());
        d_base->read(index, values.data());
        std::transform(values.begin(),
                       values.end(),
                       d_gains.begin(),
                       values.begin(),
                       std::multiplies());
        if (values[0] == 0.0) {
            values[0] = 1e-12; // Never all zero.
        }
        return values;
    }

    void quantize(const matrix& channels, std::uint8_t* reports) const override
    {
        const matrix queries = leading(channels, d_base->dimensions());
        int slot = 0;
        for (std::uint64_t index : d_search.get().best(queries)) {
            if (d_escape_bits >= 0) {
                const direction values = codeword(index);
                const Eigen::Map<const Eigen::RowVectorXcd> found(values.data(),
                                                                  queries.columns());
                std::array<std::uint8_t, 2> beam{};
                if (encode_escape(channels, slot, { beam.data(), d_escape_bits }) >
                    std::norm(found.normalized().dot(view(queries).row(slot)))) {
                    index = d_base->count() +
                            report_reader(beam.data(), d_escape_bits).take(d_escape_bits);
                }
            }
            write_index(index, reports);
            reports += report_bytes();
            ++slot;
        }
    }

    direction reconstruct(const std::uint8_t* report) const override
    {
        const std::uint64_t index = read_index(report);
        if (index < d_base->count()) {
            return combine(codeword(index));
        }
        report_reader reader(report, bits());
        reader.take(bits() - d_escape_bits);
        return decode_escape(reader);
    }

    codeword_table::sptr d_base;
    int d_escape_bits;
    std::vector<double> d_gains;
    lazy<pruned_search> d_search;
};

class branching : public model_codebook
{
public:
    branching(const model_shape& shape,
              const model_code& code,
              int bits,
              std::uint64_t seed)
        : model_codebook(shape, code, bits, bits - tree_code::escape_bits),
          d_tree(levels(), bits, seed),
          d_tolerated_loss(std::clamp(10.0 * d_tree.expected_distortion(), 0.02, 0.25))
    {
    }

private:
    void quantize(const matrix& channels, std::uint8_t* reports) const override
    {
        const matrix queries = leading(channels, d_tree.coordinates());
        for (int slot = 0; slot < channels.rows(); ++slot, reports += report_bytes()) {
            const double captured = d_tree.encode(&queries(slot, 0), reports);
            if (1.0 - captured > d_tolerated_loss) {
                bytes escape(report_bytes());
                escape.back() = tree_code::escape_mark;
                if (encode_escape(channels, slot, { escape.data(), bits() }) > captured) {
                    std::copy(escape.begin(), escape.end(), reports);
                }
            }
        }
    }

    direction reconstruct(const std::uint8_t* report) const override
    {
        if (d_tree.is_escape(report)) {
            return decode_escape({ report, bits() });
        }
        direction values(d_tree.coordinates());
        d_tree.decode(report, values.data());
        return combine(values);
    }

    tree_code d_tree;
    double d_tolerated_loss; ///< Up to it, the escape is not worth the time to try.
};

} // namespace

// The beams must cover the array and take a quarter of the indices at most. Where there
// is room they take less, and lie closer together.
int listed_escape_bits(const model_shape& shape, int bits)
{
    const int cover = beam_sum::bits_to_cover(shape.modes);
    return cover == 0 || cover > bits - 2 ? -1 : std::clamp(bits - 4, cover, cover + 4);
}

codebook::sptr listed_codebook(const model_shape& shape,
                               const model_code& code,
                               int bits,
                               codeword_table::sptr base)
{
    return std::make_shared<listed>(shape, code, bits, std::move(base));
}

codebook::sptr tree_codebook(const model_shape& shape,
                             const model_code& code,
                             int bits,
                             std::uint64_t seed)
{
    return std::make_shared<branching>(shape, code, bits, seed);
}

} // namespace gr::tuckercb::kernel
