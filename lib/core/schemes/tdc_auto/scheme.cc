// SPDX-License-Identifier: GPL-3.0-or-later
#include "checks.h"
#include "schemes/tdc_auto/auto_encoder.h"
#include "schemes/tdc_track/stepping_coder.h"

#include <gnuradio/tuckercb/kernel/registry.h>

namespace gr::tuckercb::kernel
{
namespace
{

/// The scheme that docs/tdc-auto-format.md describes.
class tdc_auto : public scheme
{
public:
    explicit tdc_auto(const scheme_settings& settings)
        : scheme(settings), grid(layout()), search(grid), models(plan(settings))
    {
        in_range(name(), "bits", bits(), 16, interval_coder::most_bits);
        if (const auto version = settings.whole_option("version"); version != 1) {
            refuse(name(), "version is ", version, ", but this release knows only 1");
        }
    }

    bool has_memory() const override { return true; }

    std::unique_ptr<coder> make_coder() const override;

    const path_grid grid;
    const path_search search;
    const fading_models models;

private:
    /// Sets the timing, and returns the steps of a report. A step is a slot, unless the
    /// period has more slots than there can be forecasts.
    int plan(const scheme_settings& settings)
    {
        const auto whole = [&](const char* option, int least, int most) {
            return static_cast<int>(in_range<std::int64_t>(
                name(), option, settings.whole_option(option), least, most));
        };
        const int period = whole("period", 1, 1 << 24);
        const int ahead = whole("ahead", 0, predictor::most_ahead);
        const int steps = std::min(period, report_timing::most_horizons);
        std::vector<int> horizons(steps);
        for (int step = 0; step < steps; ++step) {
            horizons[step] = std::min(ahead + (2 * step + 1) * period / (2 * steps),
                                      predictor::most_ahead);
        }
        set_timing({ period, horizons });
        return steps;
    }
};

class auto_coder : public stepping_coder
{
public:
    explicit auto_coder(const tdc_auto& feedback)
        : stepping_coder(feedback), d_scheme(feedback),
          d_track(feedback.grid, feedback.models),
          d_code(feedback.bits(), feedback.seed())
    {
    }

    bool extrapolate(std::uint64_t ahead, sample* direction) const override
    {
        tensor().write_direction(d_track.values_of(d_track.forecast(steps_in(ahead))),
                                 direction);
        return d_track.age() > 0;
    }

    std::unique_ptr<coder> clone() const override
    {
        return std::make_unique<auto_coder>(*this);
    }

    bool serialize(archive& state) override
    {
        bool encodes = d_encoder.has_value();
        state(d_track, d_code, encodes);
        if (encodes) {
            state(own_encoder());
        }
        return true;
    }

    void skip(std::uint64_t slots) override
    {
        if (d_track.age() == 0) {
            return;
        }
        d_track.advance(steps_in(slots));
        if (d_encoder) {
            d_encoder->skip(steps_in(slots), d_track);
        }
    }

private:
    const slot_tensor& tensor() const { return d_scheme.grid.tensor(); }

    /// A longer time counts as 64 steps.
    int steps_in(std::uint64_t slots) const
    {
        const std::uint64_t period = d_scheme.timing().period;
        const std::uint64_t steps =
            std::min(slots, 64 * period) * d_scheme.models.steps() / period;
        return static_cast<int>(std::min<std::uint64_t>(steps, 64));
    }

    auto_encoder& own_encoder()
    {
        return d_encoder ? *d_encoder : d_encoder.emplace(d_scheme.grid, d_scheme.search);
    }

    void begin_report()
    {
        d_track.advance(d_track.age() > 0 ? d_scheme.models.steps() : 0);
    }

    bool encode_one(const sample* channel, std::uint8_t* report) override
    {
        auto_encoder& ue = own_encoder();
        begin_report();
        if (!ue.see(channel, d_scheme.item_length(), d_track)) {
            return false;
        }
        interval_coder writer(d_scheme.bits());
        const std::optional<ring_code> code =
            d_code.begin(d_track, [&](const report_code::parts& starts, double room) {
                const int digit = ue.next_digit(d_track, room, d_scheme.bits());
                writer.put(
                    static_cast<int>(starts.size()) - 1,
                    [&](int at) { return starts[at]; },
                    digit);
                return digit;
            });
        ue.follow_updates(d_track);
        const ring_report rings = code ? ue.search(*code, d_track) : ring_report();
        if (code) {
            code->write(rings, writer);
        }
        writer.write(report);
        d_code.end(d_track, code, rings);
        if (const std::optional<mode_transform> turn = d_track.renew_basis()) {
            ue.turn(*turn);
        }
        return true;
    }

    bool decode_one(const std::uint8_t* report, sample* direction) override
    {
        begin_report();
        interval_coder reader(d_scheme.bits(), report);
        const std::optional<ring_code> code =
            d_code.begin(d_track, [&](const report_code::parts& starts, double /*room*/) {
                return reader.get(static_cast<int>(starts.size()) - 1,
                                  [&](int at) { return starts[at]; });
            });
        const ring_report rings = code ? code->read(reader) : ring_report();
        const bool is_valid = reader.is_valid();
        tensor().write_direction(
            d_code.end(d_track, is_valid ? code : std::nullopt, rings), direction);
        d_track.renew_basis();
        return is_valid;
    }

    void restart() override
    {
        d_track = channel_track(d_scheme.grid, d_scheme.models);
        d_code = report_code(d_scheme.bits(), d_scheme.seed());
        d_encoder.reset();
    }

    const tdc_auto& d_scheme;
    channel_track d_track;
    report_code d_code;
    std::optional<auto_encoder> d_encoder;
};

std::unique_ptr<coder> tdc_auto::make_coder() const
{
    return std::make_unique<auto_coder>(*this);
}

const registered<tdc_auto>
    tdc_auto_entry("tdc-auto",
                   "names paths and follows them: any array and speed, 16 to 1,024 bits",
                   scheme_entry::wideband,
                   { { "version", 1 }, { "period", 1 }, { "ahead", 0 } });

} // namespace
} // namespace gr::tuckercb::kernel
