// SPDX-License-Identifier: GPL-3.0-or-later
#include "schemes/base_codebook.h"
#include "schemes/beam_grid.h"

#include <gnuradio/tuckercb/kernel/registry.h>

namespace gr::tuckercb::kernel
{
namespace
{

class dft_codebook : public codebook
{
public:
    explicit dft_codebook(const scheme& owner)
        : codebook(owner.item_length(), owner.bits()), d_grid(owner.shape(), owner.bits())
    {
    }

private:
    void quantize(const matrix& channels, std::uint8_t* reports) const override
    {
        for (int slot = 0; slot < channels.rows(); ++slot, reports += report_bytes()) {
            write_index(d_grid.best(view(channels).row(slot)).index, reports);
        }
    }

    std::vector<std::complex<double>>
    reconstruct(const std::uint8_t* report) const override
    {
        return d_grid.beam(read_index(report));
    }

    beam_grid d_grid;
};

/// The oversampled DFT codebook, whose oversampling follows from the bits.
class dft : public scheme
{
public:
    explicit dft(const scheme_settings& settings)
        : scheme(settings),
          d_codebook([this] { return std::make_shared<dft_codebook>(*this); })
    {
        check_listable(*this, item_length(), bits());
    }

    codebook::sptr initial_codebook() const override { return d_codebook.get(); }

private:
    lazy<codebook::sptr> d_codebook;
};

const registered<dft> dft_entry("dft", "oversampled DFT beams", scheme_entry::narrow);

} // namespace
} // namespace gr::tuckercb::kernel
