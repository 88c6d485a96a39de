// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/checks.h"
#include "kernel/schemes/nr/panel.h"
#include "kernel/schemes/report_bits.h"

#include <gnuradio/tuckercb/kernel/registry.h>

#include <array>

namespace gr::tuckercb::kernel
{
namespace
{

constexpr std::array<std::complex<double>, 4> cophases{
    { { 1, 0 }, { 0, 1 }, { -1, 0 }, { 0, -1 } }
};

int type1_bits(const nr::panel& array)
{
    return bit_width(array.o1 * array.n1 - 1) + bit_width(array.o2 * array.n2 - 1) +
           2 * array.subbands;
}

/// TS 38.214 clauses 5.2.2.2.1 (mode 1) and 5.2.2.2.1a (mode A): one beam, and for each
/// subband the phase between the polarizations. The report is i11, i12 and each i2.
class type1_codebook : public codebook
{
public:
    explicit type1_codebook(const nr::panel& array)
        : codebook(array.ports() * array.subbands, type1_bits(array)), d_array(array),
          d_across(array.o1 * array.n1), d_up(array.o2 * array.n2)
    {
    }

    report_indices indices(const std::uint8_t* report) const override
    {
        const choice read = unpack(report);
        if (read.l >= d_across || read.m >= d_up) {
            refuse("type1", "the bytes are not a report of this codebook");
        }
        return { { "i11", read.l }, { "i12", read.m }, { "i2", read.phases } };
    }

private:
    struct choice {
        int l;
        int m;
        std::vector<int> phases;
    };

    choice unpack(const std::uint8_t* report) const
    {
        report_reader reader(report, bits());
        const auto take = [&](int count) {
            return static_cast<int>(reader.take(bit_width(count - 1)));
        };
        choice read{ take(d_across), take(d_up), std::vector<int>(d_array.subbands) };
        std::generate(read.phases.begin(), read.phases.end(), [&] { return take(4); });
        return read;
    }

    // Every beam is tried with its best phases, so the mean SGCS is the highest there is.
    void quantize(const matrix& channels, std::uint8_t* reports) const override
    {
        for (int slot = 0; slot < channels.rows(); ++slot, reports += report_bytes()) {
            const Eigen::MatrixXcd overlaps = d_array.overlaps(&channels(slot, 0));
            Eigen::ArrayXd scores = overlaps.rowwise().squaredNorm();
            Eigen::ArrayXXcd cross(overlaps.rows(), d_array.subbands);
            for (Eigen::Index t = 0; t < cross.cols(); ++t) {
                cross.col(t) =
                    overlaps.col(2 * t).conjugate().cwiseProduct(overlaps.col(2 * t + 1));
                scores += 2.0 * cross.col(t).real().abs().max(cross.col(t).imag().abs());
            }
            int beam = 0;
            scores.maxCoeff(&beam);
            report_writer writer(reports, bits());
            writer.put(beam % d_across, bit_width(d_across - 1));
            writer.put(beam / d_across, bit_width(d_up - 1));
            for (const std::complex<double> wanted : cross.row(beam)) {
                const bool real = std::abs(wanted.real()) >= std::abs(wanted.imag());
                writer.put(real ? (wanted.real() >= 0 ? 0 : 2)
                                : (wanted.imag() >= 0 ? 1 : 3),
                           2);
            }
        }
    }

    std::vector<std::complex<double>>
    reconstruct(const std::uint8_t* report) const override
    {
        const choice read = unpack(report);
        if (read.l >= d_across || read.m >= d_up) {
            return std::vector<std::complex<double>>(item_length());
        }
        Eigen::MatrixXcd weights = Eigen::MatrixXcd::Ones(1, 2 * d_array.subbands);
        for (int t = 0; t < d_array.subbands; ++t) {
            weights(0, 2 * t + 1) = cophases[read.phases[t]];
        }
        return d_array.direction({ read.l + d_across * read.m }, weights);
    }

    nr::panel d_array;
    int d_across;
    int d_up;
};

class type1 : public scheme
{
public:
    explicit type1(const scheme_settings& settings)
        : scheme(settings.with_bits(type1_bits(nr::panel(settings)))), d_array(settings)
    {
    }

    codebook::sptr initial_codebook() const override
    {
        return std::make_shared<type1_codebook>(d_array);
    }

private:
    nr::panel d_array;
};

const registered<type1> type1_entry("type1",
                                    "3GPP Type I single panel, mode 1, rank 1",
                                    scheme_entry::standard);

} // namespace
} // namespace gr::tuckercb::kernel
