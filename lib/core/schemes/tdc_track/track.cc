// SPDX-License-Identifier: GPL-3.0-or-later
#include "track.h"

#include "checks.h"
#include "portable.h"

namespace gr::tuckercb::kernel
{
namespace
{

constexpr forecast_settings settings{ 64, 1.0 - 0x1p-6, { 128.0F, 0x1p-11F } };
constexpr std::size_t kept_changes = 32;

/// Each coordinate's power, summed over the slots with weights that fall by `forgetting`.
std::vector<float> powers_in(const slot_window& slots, int size, float forgetting)
{
    std::vector<float> powers(size, 0x1p-30F);
    float weight = 1.0F;
    for (const planar& slot : slots) {
        const float* const re = slot.re();
        const float* const im = slot.im();
        for (int at = 0; at < size; ++at) {
            powers[at] += weight * (re[at] * re[at] + im[at] * im[at]);
        }
        weight *= forgetting;
    }
    return powers;
}

/// Adds the values, scaled so that they sum to `share`.
void add_share(std::vector<float>& sums, const std::vector<float>& values, double share)
{
    const auto scale =
        static_cast<float>(share / std::accumulate(values.begin(), values.end(), 0.0));
    for (std::size_t at = 0; at < sums.size(); ++at) {
        sums[at] += scale * values[at];
    }
}

} // namespace

track::track(const slot_tensor& tensor, int bits, std::uint64_t seed)
    : d_tensor(&tensor), d_bits(bits), d_forecaster(tensor, settings), d_keys(seed)
{
}

std::vector<float> track::powers() const
{
    return powers_in(d_forecaster.past(), d_tensor->size(), 1.0F - 0x1p-6F);
}

// The even share lets new directions in.
std::vector<float> track::spreads() const
{
    const int size = d_tensor->size();
    const std::vector<float> changed = powers_in(d_changes, size, 1.0F - 0x1p-5F);
    std::vector<float> sizes = powers();
    for (float& value : sizes) {
        value = std::sqrt(value);
    }
    const double even =
        0.1 + 128.0 / (d_bits * d_bits) + 0.7 / static_cast<double>(1 + d_changes.size());
    std::vector<float> mixed(size, static_cast<float>(even / size));
    add_share(mixed, changed, 1.3);
    add_share(mixed, separable_shares(changed, d_tensor->modes()), 0.15);
    add_share(mixed, sizes, 0.3);
    add_share(mixed, separable_shares(sizes, d_tensor->modes()), 0.125);
    return mixed;
}

// A small report holds more back, or it could not afford a point in an unlikely
// coordinate.
ring_code track::next_code() const
{
    const double bits = d_bits;
    const double held_back = 3 + 11.0 * bit_width(d_tensor->size() - 1) / bits;
    return { spreads(), bits, held_back, d_level, splitmix64(d_keys)() };
}

planar track::add(const ring_code& code, const ring_report& report)
{
    planar changes = code.changes_of(report, d_tensor->size());
    planar slot = forecast();
    slot += changes;
    planar values = basis().values_of(slot);
    // The error that the report mends did not arise in one slot.
    planar earlier = changes;
    earlier *= 0.4;
    for (int lag = 1; lag <= d_forecaster.regression().order(); ++lag) {
        planar& past = d_forecaster.past()[lag - 1];
        past.add_product(d_forecaster.regression().correlation(lag), earlier *= 0.5);
        past.flush();
    }
    d_changes.push_front(changes *= 1.0 / ring_code::step(report.level));
    d_changes.resize(std::min(d_changes.size(), kept_changes));
    if (const auto turn = d_forecaster.add(std::move(slot))) {
        for (planar& one : d_changes) {
            one = (*turn)(std::move(one));
        }
    }
    d_level = report.level;
    d_keys();
    return values;
}

void track::skip(std::uint64_t slots)
{
    for (slots = std::min(slots, longest_gap); slots > 0; --slots) {
        d_forecaster.coast();
    }
}

} // namespace gr::tuckercb::kernel
