// SPDX-License-Identifier: GPL-3.0-or-later
#include "layers/receiver.h"
#include "schemes/nr/etype2_report.h"

#include <gnuradio/tuckercb/kernel/registry.h>

namespace gr::tuckercb::kernel
{
namespace
{

class etype2_codebook : public nr::standard_codebook
{
public:
    etype2_codebook(const nr::etype2_layout& layout, int receivers)
        : standard_codebook(layout.array, layout.most_bits(), receivers, layout.rank),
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
        return nr::indices_of(d_layout, values_of(report));
    }

    /// The count of coefficients: TS 38.212 Table 6.3.2.1.2-8.
    int side_bits() const override { return bit_width(d_layout.most_nonzero() - 1); }
    int side_field(const std::uint8_t* report) const override
    {
        return values_of(report).nonzero() - 1;
    }

    std::vector<bytes> part2(const std::uint8_t* report) const override
    {
        return nr::part2_of(d_layout, values_of(report));
    }

    bool from_part2(nr::part2_reader& part2,
                    int side_field,
                    std::uint8_t* report) const override
    {
        const auto values = nr::read_part2(d_layout, side_field + 1, part2);
        if (values) {
            nr::pack(d_layout, *values, report);
        }
        return values.has_value();
    }

private:
    nr::etype2_report values_of(const std::uint8_t* report) const
    {
        const auto values = nr::unpack(d_layout, report);
        if (!values) {
            refuse("etype2", "the bytes are not a report of this codebook");
        }
        return *values;
    }

    void quantize(const matrix& channels, std::uint8_t* reports) const override
    {
        const int ports = array().ports();
        Eigen::MatrixXcd wanted(ports * array().subbands, layers());
        for (int slot = 0; slot < channels.rows(); ++slot, reports += report_bytes()) {
            for (int t = 0; t < array().subbands; ++t) {
                wanted.middleRows(t * ports, ports) =
                    strongest_modes(subband_of(&channels(slot, 0), t), layers());
            }
            nr::pack(d_layout, nr::search(d_layout, wanted), reports);
        }
    }

    std::vector<std::complex<double>>
    reconstruct(const std::uint8_t* report) const override
    {
        std::vector<std::complex<double>> direction;
        if (const auto values = nr::unpack(d_layout, report)) {
            for (const nr::etype2_layer& layer : values->layers) {
                Eigen::MatrixXcd weights = layer.weights(array().subbands);
                weights.resize(d_layout.beams,
                               2 * array().subbands); // Keeps the entries.
                const auto own = array().direction(values->on_grid(array()), weights);
                direction.insert(direction.end(), own.begin(), own.end());
            }
        }
        direction.resize(direction_length());
        return direction;
    }

    nr::etype2_layout d_layout;
};

/// An R that follows from the subbands is left out, as a default is.
scheme_settings etype2_settings(const scheme_settings& given)
{
    const nr::etype2_layout layout(given, 1);
    scheme_settings settings = given.with_bits(layout.most_bits());
    if (given.whole_option("R") == (layout.windowed() ? 2 : 1)) {
        settings.options.erase("R");
    }
    return settings;
}

/// The enhanced Type II codebook of Release 16, and of Release 19 past 32 ports.
class etype2 : public nr::standard_scheme
{
public:
    explicit etype2(const scheme_settings& settings)
        : standard_scheme(etype2_settings(settings))
    {
    }

    int most_joint_layers() const override
    {
        return nr::etype2_layout(settings(), 1).most_rank;
    }

    codebook::sptr joint_codebook(int receivers, int rank) const override
    {
        return std::make_shared<etype2_codebook>(nr::etype2_layout(settings(), rank),
                                                 receivers);
    }
};

const registered<etype2> etype2_entry("etype2",
                                      "3GPP enhanced Type II",
                                      scheme_entry::standard,
                                      { { "combination", 6 }, { "R", 0 } });

} // namespace
} // namespace gr::tuckercb::kernel
