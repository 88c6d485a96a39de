// SPDX-License-Identifier: GPL-3.0-or-later
#include "checks.h"
#include "portable.h"
#include "schemes/tdc_track/interval_coder.h"
#include "schemes/tdc_track/track.h"
#include "tracking/alignment.h"

#include <gnuradio/tuckercb/kernel/registry.h>

namespace gr::tuckercb::kernel
{
namespace
{

/// Tells when the channel has become another one, which is learnt faster from nothing.
/// A fade spoils the forecast too, but leaves the power where it usually is.
class jump_detector
{
public:
    /// `match` is the forecast's, and `powers` are the coordinates' usual ones.
    bool has_jumped(const planar& slot, double match, const std::vector<float>& powers)
    {
        const double mean =
            std::accumulate(powers.begin(), powers.end(), 0.0) / slot.size();
        double familiar = 0.0;
        for (int at = 0; at < slot.size(); ++at) {
            familiar += portable_power(slot[at]) * powers[at] / (powers[at] + mean);
        }
        familiar /= slot.power();
        const bool was_strange = d_is_strange; // One slot alone may be interference.
        d_is_strange = was_strange ? familiar < 0.9 * d_familiar && match < 0.8 * d_match
                                   : familiar < 0.7 * d_familiar && match < 0.4 * d_match;
        if (!d_is_strange) {
            d_familiar += (familiar - d_familiar) / 16;
            d_match += (match - d_match) / 16;
        }
        return was_strange && d_is_strange;
    }

private:
    double d_familiar = 0.0;
    double d_match = 0.0;
    bool d_is_strange = false;
};

class tracking_coder : public coder
{
public:
    tracking_coder(const scheme& feedback, const slot_tensor& tensor)
        : d_scheme(feedback), d_tensor(tensor),
          d_track(tensor, feedback.bits(), feedback.seed()),
          d_restart(feedback.report_bytes(), 0xFF)
    {
        d_restart.front() >>= 8 * feedback.report_bytes() - feedback.bits();
    }

    void encode(const sample* channels, std::size_t slots, std::uint8_t* reports) override
    {
        for (std::size_t slot = 0; slot < slots; ++slot) {
            encode_one(d_scheme.layout().item(channels, slot),
                       reports + slot * d_restart.size());
        }
    }

    std::vector<std::size_t>
    decode(const std::uint8_t* reports, std::size_t slots, sample* directions) override
    {
        std::vector<std::size_t> bad;
        for (std::size_t slot = 0; slot < slots; ++slot) {
            sample* const direction = d_scheme.layout().item(directions, slot);
            if (!decode_one(reports + slot * d_restart.size(), direction)) {
                std::fill_n(direction, d_scheme.item_length(), sample());
                bad.push_back(slot);
                skip(1);
            }
        }
        return bad;
    }

    bool extrapolate(std::uint64_t ahead, sample* direction) const override
    {
        write_direction(d_track.basis().values_of(d_track.forecast(ahead)), direction);
        return true;
    }

    int payload_bits(const std::uint8_t* /*report*/) const override
    {
        return d_scheme.bits();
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
    void encode_one(const sample* channel, std::uint8_t* report)
    {
        const tucker_basis& basis = d_track.basis();
        const planar slot = d_tensor.gather(channel, d_tensor.norm_of(channel));
        const planar forecast = d_track.forecast();
        const alignment turn(d_tensor, basis, slot, basis.values_of(forecast));
        planar wanted = basis.coordinates_of(turn.apply(d_tensor, slot));
        if (d_jumps.has_jumped(wanted, turn.match, d_track.powers())) {
            std::copy(d_restart.begin(), d_restart.end(), report);
            restart();
            return;
        }
        const ring_code code = d_track.next_code();
        const ring_report found = search_rings(code, wanted -= forecast);
        code.write(found, report);
        d_track.add(code, found);
    }

    bool decode_one(const std::uint8_t* report, sample* direction)
    {
        if (std::equal(d_restart.begin(), d_restart.end(), report)) {
            extrapolate(1, direction);
            restart();
            return true;
        }
        const ring_code code = d_track.next_code();
        const std::optional<ring_report> read = code.read(report);
        if (read) {
            write_direction(d_track.add(code, *read), direction);
        }
        return read.has_value();
    }

    void restart()
    {
        d_track = track(d_tensor, d_scheme.bits(), d_scheme.seed());
        d_jumps = {};
    }

    /// Where nothing is known yet, all antennas get the same.
    void write_direction(const planar& values, sample* direction) const
    {
        d_tensor.scatter(values, 1.0, direction);
        if (d_tensor.norm_of(direction) == 0.0) {
            std::fill_n(direction, d_scheme.item_length(), 1.0F);
        }
        const double norm = d_tensor.norm_of(direction);
        std::for_each_n(direction, d_scheme.item_length(), [&](sample& value) {
            value = sample(std::complex<double>(value) / norm);
        });
    }

    const scheme& d_scheme;
    const slot_tensor& d_tensor;
    track d_track;
    jump_detector d_jumps;
    /// The report that makes both ends start from nothing.
    bytes d_restart;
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
