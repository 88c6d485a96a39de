// SPDX-License-Identifier: GPL-3.0-or-later
#include "codebooks.h"

#include "coding/model_basis.h"
#include "coding/water_filling.h"
#include "lazy.h"
#include "schemes/tdc_plus/beam_sum.h"
#include "schemes/tdc_plus/tree_code.h"
#include "statistics/timing.h"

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
        : codebook(shape.size(), bits), d_antennas(shape.antennas), d_basis(shape, code),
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

    /// Writes the basis out for the first `count` coordinates, which alone are coded.
    void keep_leading(int count)
    {
        const double water = power_at(water_level(d_levels, bits() + free_bits));
        d_weights.resize(count);
        d_leading.resize(item_length(), count);
        for (int i = 0; i < count; ++i) {
            d_leading.col(i) =
                d_basis.combine(Eigen::VectorXcd::Unit(item_length(), d_order[i]));
            d_weights[i] = timing_weight(power_at(d_levels[i]), water);
        }
    }

    /// Those coordinates of each channel, one channel a column. A timing offset means
    /// nothing to a precoder, so the channel first gets the one that suits the model
    /// best.
    Eigen::MatrixXcd leading(const matrix& channels) const
    {
        if (d_antennas == item_length()) {
            return product(d_adjoint.get(), view(channels).transpose());
        }
        Eigen::MatrixXcd all(d_leading.cols(), channels.rows());
        for (int slot = 0; slot < channels.rows(); ++slot) {
            const Eigen::MatrixXcd shares =
                subband_shares(d_adjoint.get(), &channels(slot, 0), d_antennas);
            all.col(slot) = product(shares, best_slope(d_weights.asDiagonal() * shares));
        }
        return all;
    }

    direction combine(const Eigen::MatrixXcd& coordinates) const
    {
        const Eigen::MatrixXcd values = product(d_leading, coordinates);
        return { values.data(), values.data() + values.size() };
    }

    // The beams take the model's phases, which on an uncalibrated array hold its errors.
    double encode_escape(const matrix& channels, int slot, bit_writer writer) const
    {
        return d_escape.get().encode(d_basis.phases().conjugate().cwiseProduct(
                                         view(channels).row(slot).transpose()),
                                     writer);
    }

    direction decode_escape(bit_reader reader) const
    {
        const Eigen::VectorXcd values =
            d_basis.phases().cwiseProduct(d_escape.get().decode(reader));
        return { values.begin(), values.end() };
    }

private:
    int d_antennas;
    model_basis d_basis;
    std::vector<int> d_levels;
    std::vector<int> d_order;
    Eigen::MatrixXcd d_leading;
    lazy<Eigen::MatrixXcd> d_adjoint{ [this] {
        return Eigen::MatrixXcd(d_leading.adjoint());
    } };
    Eigen::VectorXd d_weights;
    lazy<beam_sum> d_escape;
};

class listed : public model_codebook
{
public:
    listed(const model_shape& shape,
           const model_code& code,
           int bits,
           const codeword_table::sptr& base,
           search_kind kind)
        : model_codebook(shape, code, bits, listed_escape_bits(shape, bits)),
          d_list(base, {}, gains(base->dimensions())),
          d_escape_bits(listed_escape_bits(shape, bits)),
          d_search([this, kind] { return codeword_search::make(d_list, kind); })
    {
        keep_leading(static_cast<int>(d_list.order().size()));
    }

private:
    std::vector<double> gains(std::size_t count) const
    {
        const int water = water_level(levels(), bits() + free_bits);
        const auto gain = [&](int level) {
            const double power = power_at(level);
            return std::sqrt(std::max(power - power_at(water), 0.05 * power));
        };
        std::vector<double> all(count);
        for (std::size_t i = 0; i < count && levels()[i] < water + 3 * levels_per_octave;
             ++i) {
            all[i] = gain(levels()[i]) / gain(levels()[0]);
        }
        return all;
    }

    /// The coordinates that have any gain.
    Eigen::VectorXcd codeword(std::size_t index) const
    {
        return d_list.codeword(index).values.head(d_list.order().size());
    }

    void quantize(const matrix& channels, std::uint8_t* reports) const override
    {
        const Eigen::MatrixXcd queries = leading(channels);
        Eigen::MatrixXcd padded =
            Eigen::MatrixXcd::Zero(d_list.base().dimensions(), queries.cols());
        padded.topRows(queries.rows()) = queries;
        int slot = 0;
        for (std::uint64_t index : d_search.get()->best(std::move(padded))) {
            if (d_escape_bits >= 0) {
                std::array<std::uint8_t, 2> beam{};
                if (encode_escape(channels, slot, { beam.data(), d_escape_bits }) >
                    std::norm(codeword(index).dot(queries.col(slot)))) {
                    index = d_list.base().count() +
                            bit_reader(beam.data(), d_escape_bits).take(d_escape_bits);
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
        if (index < d_list.base().count()) {
            return combine(codeword(index));
        }
        bit_reader reader(report, bits());
        reader.take(bits() - d_escape_bits);
        return decode_escape(reader);
    }

    rotated_list d_list;
    int d_escape_bits;
    lazy<codeword_search::uptr> d_search;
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
        keep_leading(d_tree.coordinates());
    }

private:
    void quantize(const matrix& channels, std::uint8_t* reports) const override
    {
        const Eigen::MatrixXcd queries = leading(channels);
        for (int slot = 0; slot < channels.rows(); ++slot, reports += report_bytes()) {
            const double captured = d_tree.encode(&queries(0, slot), reports);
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
        Eigen::MatrixXcd values(d_tree.coordinates(), 1);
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
                               const codeword_table::sptr& base,
                               search_kind kind)
{
    return std::make_shared<listed>(shape, code, bits, base, kind);
}

codebook::sptr tree_codebook(const model_shape& shape,
                             const model_code& code,
                             int bits,
                             std::uint64_t seed)
{
    return std::make_shared<branching>(shape, code, bits, seed);
}

} // namespace gr::tuckercb::kernel
