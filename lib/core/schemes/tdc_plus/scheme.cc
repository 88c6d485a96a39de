// SPDX-License-Identifier: GPL-3.0-or-later
#include "checks.h"
#include "coding/budget.h"
#include "coding/model_fit.h"
#include "schemes/base_codebook.h"
#include "schemes/tdc_plus/codebooks.h"

#include <gnuradio/tuckercb/kernel/registry.h>

namespace gr::tuckercb::kernel
{
namespace
{

constexpr int most_listed_bits = 16;
constexpr int most_listed_coordinates = 64;
constexpr int longest_mode = 16;

/// The shape without its modes of one, and with each long mode split as evenly as it can
/// be: a plane wave on a line of a x b antennas is a Kronecker product too.
tensor_shape working_modes(const tensor_shape& shape)
{
    tensor_shape modes;
    for (const int size : shape) {
        int slow = size > longest_mode ? static_cast<int>(std::sqrt(size)) : 1;
        while (size % slow != 0) {
            --slow;
        }
        for (const int part : { size / slow, slow }) {
            if (part > 1) {
                modes.push_back(part);
            }
        }
    }
    return modes.empty() ? tensor_shape{ 1 } : modes;
}

/// The scheme that docs/tdc-plus-format.md describes.
class tdc_plus : public scheme
{
public:
    explicit tdc_plus(const scheme_settings& settings)
        : scheme(settings), d_shape{ working_modes(shape()), antennas() },
          d_budget(payload_budget(*this, d_shape.modes)), d_base([this] {
              const int escape_bits = listed_escape_bits(d_shape, bits());
              return random_codewords((1 << bits()) -
                                          (escape_bits < 0 ? 0 : 1 << escape_bits),
                                      std::min(d_shape.size(), most_listed_coordinates),
                                      seed());
          })
    {
        in_range(name(), "bits", bits(), 4, 1024);
    }

    /// At most: it sends only the eigenvectors that its reports can use.
    int statistics_numbers() const override { return d_shape.size() * d_shape.size(); }

    codebook::sptr initial_codebook() const override { return codebook_for({}); }

private:
    bool aligns_timing() const override { return true; }

    statistics_update fit(const matrix& correlation) const override
    {
        return fit_model(spectrum_of_correlation(correlation), d_shape, bits(), d_budget);
    }

    statistics_update fit_factor(const std::vector<sample>& rows) const override
    {
        if (rows.empty()) {
            const auto white = [](double) { return std::vector<model_code>(1); };
            return { fit_budget({ d_shape }, white, 1.0, std::nullopt),
                     0.0,
                     std::vector(item_length(), 1.0) };
        }
        const int rank = std::clamp(bits() / 2, 48, max_core_vectors);
        return fit_model(
            spectrum_of_rows(rows, item_length(), rank), d_shape, bits(), d_budget);
    }

    codebook::sptr build(const bytes& payload) const override
    {
        return codebook_for(read_models({ d_shape }, payload).front());
    }

    codebook::sptr codebook_for(const model_code& code) const
    {
        return bits() <= most_listed_bits
                   ? listed_codebook(d_shape, code, bits(), d_base.get(), d_search)
                   : tree_codebook(d_shape, code, bits(), seed());
    }

    model_shape d_shape;
    std::optional<std::size_t> d_budget;
    lazy<codeword_table::sptr> d_base;
    search_kind d_search = search_kind_of(*this);
};

const registered<tdc_plus>
    tdc_plus_entry("tdc-plus",
                   "the best without memory: any array, 4 to 1,024 bits",
                   scheme_entry::wideband,
                   { { "search", "exact" } });

} // namespace
} // namespace gr::tuckercb::kernel
