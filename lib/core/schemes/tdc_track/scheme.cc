// SPDX-License-Identifier: GPL-3.0-or-later
#include "checks.h"
#include "portable.h"
#include "schemes/tdc_track/stepping_coder.h"
#include "schemes/tdc_track/track.h"
#include "tracking/alignment.h"
#include "tracking/jump_detector.h"

#include <gnuradio/tuckercb/kernel/registry.h>

namespace gr::tuckercb::kernel
{
namespace
{

class tracking_coder : public stepping_coder
{
public:
    tracking_coder(const scheme& feedback, const slot_tensor& tensor)
        : stepping_coder(feedback), d_scheme(feedback), d_tensor(tensor),
          d_track(tensor, feedback.bits(), feedback.seed())
    {
    }

    bool extrapolate(std::uint64_t ahead, sample* direction) const override
    {
        d_tensor.write_direction(d_track.basis().values_of(d_track.forecast(ahead)),
                                 direction);
        return true;
    }

    std::unique_ptr<coder> clone() const override
    {
        return std::make_unique<tracking_coder>(*this);
    }

    bool serialize(archive& state) override
    {
        state(d_track, d_jumps);
        return true;
    }

    void skip(std::uint64_t slots) override { d_track.skip(slots); }

private:
    bool encode_one(const sample* channel, std::uint8_t* report) override
    {
        const tucker_basis& basis = d_track.basis();
        const planar slot = d_tensor.gather(channel, d_tensor.norm_of(channel));
        const planar forecast = d_track.forecast();
        const alignment turn(d_tensor, basis, slot, basis.values_of(forecast));
        planar wanted = basis.coordinates_of(turn.apply(d_tensor, slot));
        if (d_jumps.has_jumped(wanted, turn.match, d_track.powers())) {
            return false;
        }
        const ring_code code = d_track.next_code();
        const ring_report found = search_rings(code, wanted -= forecast);
        interval_coder writer(d_scheme.bits());
        code.write(found, writer);
        writer.write(report);
        d_track.add(code, found);
        return true;
    }

    bool decode_one(const std::uint8_t* report, sample* direction) override
    {
        const ring_code code = d_track.next_code();
        interval_coder reader(d_scheme.bits(), report);
        const ring_report read = code.read(reader);
        if (reader.is_valid()) {
            d_tensor.write_direction(d_track.add(code, read), direction);
        } else {
            skip(1);
        }
        return reader.is_valid();
    }

    void restart() override
    {
        d_track = track(d_tensor, d_scheme.bits(), d_scheme.seed());
        d_jumps = {};
    }

    const scheme& d_scheme;
    const slot_tensor& d_tensor;
    track d_track;
    jump_detector d_jumps;
};

/// The scheme that docs/tdc-track-format.md describes.
class tdc_track : public scheme
{
public:
    explicit tdc_track(const scheme_settings& settings)
        : scheme(settings), d_tensor(layout())
    {
        in_range(name(), "bits", bits(), 16, interval_coder::most_bits);
        if (const auto version = settings.whole_option("version"); version != 1) {
            refuse(name(), "version is ", version, ", but this release knows only 1");
        }
    }

    bool has_memory() const override { return true; }

    std::unique_ptr<coder> make_coder() const override
    {
        return std::make_unique<tracking_coder>(*this, d_tensor);
    }

private:
    slot_tensor d_tensor;
};

const registered<tdc_track>
    tdc_track_entry("tdc-track",
                    "follows a moving user: any array, 16 to 1,024 bits",
                    scheme_entry::wideband,
                    { { "version", 1 } });

} // namespace
} // namespace gr::tuckercb::kernel
