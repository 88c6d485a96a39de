// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/checks.h"
#include "kernel/schemes/nr/etype2_report.h"

#include <gnuradio/tuckercb/kernel/registry.h>

namespace gr::tuckercb::kernel
{
namespace
{

class etype2_codebook : public codebook
{
public:
    explicit etype2_codebook(const nr::etype2_layout& layout)
        : codebook(layout.array.ports() * layout.array.subbands, layout.most_bits()),
          d_layout(layout)
    {
    }

    int payload_bits(const std::uint8_t* report) const override
    {
        const auto values = nr::unpack(d_layout, report);
        return values ? d_layout.bits(values->nonzero()) : 0;
    }

    report_indices indices(const std::uint8_t* report) const override
    {
        const auto values = nr::unpack(d_layout, report);
        if (!values) {
            refuse("etype2", "the bytes are not a report of this codebook");
        }
        return nr::indices_of(d_layout, *values);
    }

private:
    void quantize(const matrix& channels, std::uint8_t* reports) const override
    {
        for (int slot = 0; slot < channels.rows(); ++slot, reports += report_bytes()) {
            nr::pack(d_layout, nr::search(d_layout, &channels(slot, 0)), reports);
        }
    }

    std::vector<std::complex<double>>
    reconstruct(const std::uint8_t* report) const override
    {
        const auto values = nr::unpack(d_layout, report);
        if (!values) {
            return std::vector<std::complex<double>>(item_length());
        }
        const nr::panel& array = d_layout.array;
        Eigen::MatrixXcd weights = values->weights(array.subbands);
        weights.resize(d_layout.beams, 2 * array.subbands); // Keeps the entries.
        return array.direction(values->on_grid(array), weights);
    }

    nr::etype2_layout d_layout;
};

/// The enhanced Type II codebook of Release 16, and of Release 19 past 32 ports.
class etype2 : public scheme
{
public:
    explicit etype2(const scheme_settings& settings)
        : etype2(settings,
                 { settings.name,
                   nr::panel(settings),
                   settings.whole_option("combination") })
    {
    }

    codebook::sptr initial_codebook() const override
    {
        return std::make_shared<etype2_codebook>(d_layout);
    }

private:
    etype2(const scheme_settings& settings, nr::etype2_layout format)
        : scheme(settings.with_bits(format.most_bits())), d_layout(std::move(format))
    {
    }

    nr::etype2_layout d_layout;
};

const registered<etype2> etype2_entry("etype2",
                                      "3GPP enhanced Type II, rank 1",
                                      scheme_entry::standard,
                                      { { "combination", 6 } });

} // namespace
} // namespace gr::tuckercb::kernel
