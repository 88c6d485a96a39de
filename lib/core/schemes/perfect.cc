// SPDX-License-Identifier: GPL-3.0-or-later

#include "checks.h"

#include <gnuradio/tuckercb/kernel/registry.h>

#include <boost/endian/conversion.hpp>

namespace gr::tuckercb::kernel
{
namespace
{

constexpr int part_bytes = sizeof(float);
constexpr auto big = boost::endian::order::big;

/// The report is the unit-norm channel, as big-endian float32 pairs.
class unquantized : public codebook
{
public:
    unquantized(int antennas, int bits) : codebook(antennas, bits) {}

private:
    void quantize(const matrix& channels, std::uint8_t* reports) const override
    {
        for (std::size_t i = 0; i < channels.size(); ++i) {
            const sample value(channels.data()[i]);
            for (const float part : { value.real(), value.imag() }) {
                boost::endian::endian_store<float, part_bytes, big>(reports, part);
                reports += part_bytes;
            }
        }
    }

    std::vector<std::complex<double>>
    reconstruct(const std::uint8_t* report) const override
    {
        std::vector<std::complex<double>> direction(item_length());
        for (auto& value : direction) {
            value = { boost::endian::endian_load<float, part_bytes, big>(report),
                      boost::endian::endian_load<float, part_bytes, big>(report +
                                                                         part_bytes) };
            report += sizeof(sample);
        }
        return direction;
    }
};

class perfect : public scheme
{
public:
    explicit perfect(const scheme_settings& settings)
        : scheme(settings.with_bits(settings.layout().item_length() * 2 * part_bytes * 8))
    {
    }

    bool codes_subbands_apart() const override { return true; }

    codebook::sptr initial_codebook() const override
    {
        return std::make_shared<unquantized>(item_length(), bits());
    }
};

const registered<perfect>
    perfect_entry("perfect",
                  "the direction itself, in float32: the upper reference",
                  scheme_entry::wideband | scheme_entry::own_bits);

} // namespace
} // namespace gr::tuckercb::kernel
