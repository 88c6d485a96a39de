// SPDX-License-Identifier: GPL-3.0-or-later
/// Both ends train, and a sample that fell into another cell would send the training
/// elsewhere. So all of it is portable arithmetic, in a fixed order.

#include "checks.h"
#include "portable.h"
#include "random.h"
#include "schemes/rotated_codebook.h"
#include "schemes/rotated_scheme.h"
#include "search/tiles.h"

#include <gnuradio/tuckercb/kernel/registry.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gr::tuckercb::kernel
{
namespace
{

constexpr int most_bits = 10;
constexpr int iterations = 24;
constexpr int samples_per_codeword = 24;
constexpr int least_samples = 2048;

/// What each iteration keeps of the ones before. It averages their sampling noise away.
constexpr double memory = 0.7;

/// Training leaves out the weakest eigenvectors, which together hold this share at most.
constexpr double neglected_power = 1e-4;

using complex = std::complex<double>;

std::vector<int> trained_coordinates(const std::vector<double>& powers)
{
    std::vector<int> order = strongest_first(powers);
    double spare = neglected_power * std::accumulate(powers.begin(), powers.end(), 0.0);
    while ((spare -= powers[order.back()]) > 0.0) {
        order.pop_back();
    }
    return order;
}

/// A unit-norm channel in the eigenbasis.
void draw(portable_normal& normal,
          const std::vector<double>& gains,
          std::vector<complex>& channel)
{
    double power = 1e-300;
    for (std::size_t i = 0; i < gains.size(); ++i) {
        const double real = gains[i] * normal();
        const double imag = gains[i] * normal();
        channel[i] = { real, imag };
        power += real * real + imag * imag;
    }
    const double scale = 1.0 / std::sqrt(power);
    for (complex& value : channel) {
        value *= scale;
    }
}

/// A cell's centroid is the leading eigenvector of its samples' correlation. One step of
/// the power method from the old codeword, c <- sum of x (x^H c), follows it.
codeword_table
train(const codeword_table& base, const std::vector<double>& gains, std::uint64_t seed)
{
    const auto count = static_cast<int>(base.count());
    const auto size = static_cast<int>(gains.size());
    matrix sums(count, size);
    std::vector<complex> channel(base.dimensions());
    for (int index = 0; index < count; ++index) {
        base.read(index, channel.data());
        for (int i = 0; i < size; ++i) {
            sums(index, i) =
                gains[i] * channel[i] + (i == 0 ? 1e-9 : 0.0); // Never all zero.
        }
    }
    channel.resize(size);
    std::vector<sample> query(size);
    aligned_array<float> tiled((count / tiles::width + 1) * tiles::room(size));
    portable_normal normal{ splitmix64(seed, { 0 }) };
    for (int iteration = 0; iteration < iterations; ++iteration) {
        const codeword_table codewords(sums);
        for (int first = 0; first < count; first += tiles::width) {
            tiles::gather(tiles::rows_from(codewords, first),
                          size,
                          tiled.data() + first / tiles::width * tiles::room(size));
        }
        std::for_each_n(
            sums.data(), sums.size(), [](complex& value) { value *= memory; });
        for (int left = std::max(least_samples, samples_per_codeword * count); left > 0;
             --left) {
            draw(normal, gains, channel);
            std::transform(channel.begin(), channel.end(), query.begin(), [](complex x) {
                return sample(std::conj(x));
            });
            const tiles::nearest_codeword cell =
                tiles::portable_nearest(tiled.data(), count, size, query.data());
            for (int i = 0; i < size; ++i) {
                sums(cell.index, i) += portable_product(channel[i], cell.overlap);
            }
        }
    }
    return codeword_table(sums);
}

/// A codebook trained by the generalised Lloyd algorithm on the shared statistics.
class lloyd : public rotated_scheme
{
public:
    explicit lloyd(const scheme_settings& settings)
        : rotated_scheme(settings.with_bits(
              in_range(settings.name, "bits", settings.bits, 1, most_bits)))
    {
        set_parts({ { item_length() }, { item_length() } });
    }

private:
    tucker_parts decompose(const matrix& correlation) const override
    {
        return tucker_decompose(correlation, { item_length() });
    }

    codebook::sptr rotate(tucker_parts rotation) const override
    {
        const std::vector<int> kept = trained_coordinates(rotation.powers);
        matrix basis(item_length(), static_cast<int>(kept.size()));
        std::vector<double> gains;
        for (int column = 0; column < basis.columns(); ++column) {
            gains.push_back(std::sqrt(rotation.powers[kept[column]]));
            for (int row = 0; row < item_length(); ++row) {
                basis(row, column) = rotation.factors[0](row, kept[column]);
            }
        }
        return subspace_codebook(
            std::make_shared<codeword_table>(train(*base().table(), gains, seed())),
            bits(),
            basis);
    }
};

const registered<lloyd>
    lloyd_entry("lloyd",
                "a codebook trained on the correlation by Lloyd's algorithm",
                scheme_entry::narrow,
                { { "base", "random" } });

} // namespace
} // namespace gr::tuckercb::kernel
