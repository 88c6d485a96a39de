// SPDX-License-Identifier: GPL-3.0-or-later
#include "layers/layered_scheme.h"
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
        : standard_codebook(layout.array,
                            layout.most_bits(),
                            receivers,
                            layout.rank,
                            layout.window.used),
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

    std::vector<std::complex<double>>
    all_directions(const std::uint8_t* report) const override
    {
        return directions_of(values_of(report), d_layout.window.intervals);
    }

private:
    std::vector<std::complex<double>> directions_of(const nr::etype2_report& values,
                                                    int intervals) const
    {
        std::vector<std::complex<double>> direction;
        for (const nr::etype2_layer& layer : values.layers) {
            Eigen::MatrixXcd weights = layer.weights(d_layout, intervals);
            weights.resize(d_layout.beams, 2 * weights.cols()); // Keeps the entries.
            const auto own = array().direction(values.on_grid(array()), weights);
            direction.insert(direction.end(), own.begin(), own.end());
        }
        return direction;
    }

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
        const int subbands = array().subbands * d_layout.window.used;
        Eigen::MatrixXcd wanted(ports * subbands, layers());
        for (int slot = 0; slot < channels.rows(); ++slot, reports += report_bytes()) {
            for (int t = 0; t < subbands; ++t) {
                wanted.middleRows(t * ports, ports) =
                    strongest_modes(subband_of(&channels(slot, 0), t), layers());
            }
            nr::pack(d_layout, nr::search(d_layout, wanted), reports);
        }
    }

    std::vector<std::complex<double>>
    reconstruct(const std::uint8_t* report) const override
    {
        const auto values = nr::unpack(d_layout, report);
        return values ? directions_of(*values, d_layout.window.used)
                      : std::vector<std::complex<double>>(direction_length());
    }

    nr::etype2_layout d_layout;
};

/// An R that follows from the subbands is left out, as a default is.
scheme_settings etype2_settings(const scheme_settings& given,
                                const nr::doppler_window& window)
{
    const nr::etype2_layout layout(given, 1, window);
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
    explicit etype2(const scheme_settings& settings,
                    const nr::doppler_window& window = {})
        : standard_scheme(etype2_settings(settings, window)), d_window(window)
    {
    }

    int most_joint_layers() const override
    {
        return nr::etype2_layout(settings(), 1, d_window).most_rank;
    }

    codebook::sptr joint_codebook(int receivers, int rank) const override
    {
        return std::make_shared<etype2_codebook>(
            nr::etype2_layout(settings(), rank, d_window), receivers);
    }

private:
    nr::doppler_window d_window;
};

/// The options `N4`, `d` and `period`. Those left at 0 follow from the others.
struct doppler_slots {
    explicit doppler_slots(const scheme_settings& given)
        : intervals(option(given, "N4")), unit(option(given, "d")),
          period(option(given, "period"))
    {
        if (intervals > 8 || (intervals & (intervals - 1)) != 0) {
            refuse(given.name, "N4 is ", intervals, ", but must be 1, 2, 4 or 8");
        }
        // A window of twice the period halves the step between Doppler shifts.
        const int window =
            intervals == 0 && period > std::max(unit, 1) ? 2 * period : period;
        if (intervals == 0) {
            for (intervals = 1;
                 intervals < 8 && intervals * std::max(unit, 1) < window;) {
                intervals *= 2;
            }
        }
        unit = unit > 0 ? unit : std::max(1, (window + intervals - 1) / intervals);
        period = period > 0 ? period : intervals * unit;
    }

    static int option(const scheme_settings& given, const std::string& name)
    {
        return static_cast<int>(
            in_range(given.name, name, given.whole_option(name), 0, 1 << 24));
    }

    int used() const { return std::min(intervals, (period + unit - 1) / unit); }

    /// With all three spelt out, so that equal schemes have equal fingerprints.
    scheme_settings put_into(scheme_settings settings) const
    {
        for (const auto& [name, value] :
             { std::pair("N4", intervals), { "d", unit }, { "period", period } }) {
            settings.options[name] = value;
        }
        return settings;
    }

    int intervals;
    int unit;
    int period;
};

/// The predicted PMI of Release 18, and of Release 19 past 32 ports.
class etype2_doppler : public etype2
{
public:
    explicit etype2_doppler(const scheme_settings& settings)
        : etype2_doppler(settings, doppler_slots(settings))
    {
    }

    std::unique_ptr<coder> make_coder() const override
    {
        return make_joint_coder(
            std::make_shared<layered_scheme>(shared_from_this(), layering()));
    }

    std::string caveat() const override
    {
        return timing().horizons.size() > 1 || settings().whole_option("N4") == 1
                   ? ""
                   : "the next report comes after the first of the N4 intervals, so the "
                     "others only cost bits; give a longer period";
    }

private:
    /// An interval aims at the middle of its slots. The last serves until the next
    /// report.
    etype2_doppler(const scheme_settings& settings, const doppler_slots& slots)
        : etype2(slots.put_into(settings), { true, slots.intervals, slots.used() })
    {
        const int ahead = doppler_slots::option(settings, "ahead");
        report_timing timing{ slots.period, {}, slots.unit };
        for (int interval = 0; interval < slots.used(); ++interval) {
            const int first = interval * slots.unit;
            const int end =
                interval + 1 < slots.used() ? first + slots.unit : slots.period;
            timing.horizons.push_back(
                std::min(ahead + (first + end - 1) / 2, predictor::most_ahead));
        }
        set_timing(timing);
    }
};

const registered<etype2> etype2_entry("etype2",
                                      "3GPP enhanced Type II",
                                      scheme_entry::standard,
                                      { { "combination", 6 }, { "R", 0 } });

const registered<etype2_doppler> etype2_doppler_entry(
    "etype2-doppler",
    "3GPP predicted PMI: one enhanced Type II report for several slots",
    scheme_entry::standard,
    { { "combination", 7 },
      { "R", 0 },
      { "N4", 0 },
      { "d", 0 },
      { "period", 0 },
      { "ahead", 0 } });

} // namespace
} // namespace gr::tuckercb::kernel
