// SPDX-License-Identifier: GPL-3.0-or-later
#include "budget.h"

#include "checks.h"
#include "coding/bit_coder.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gr::tuckercb::kernel
{
namespace
{

bytes write_models(const std::vector<model_shape>& shapes, std::vector<model_code> codes)
{
    bit_coder coder;
    for (std::size_t i = 0; i < shapes.size(); ++i) {
        transfer(coder, shapes[i], codes[i]);
    }
    return coder.finish();
}

} // namespace

void quantize_levels(const std::vector<double>& powers,
                     double threshold,
                     double step,
                     model_code& code)
{
    code.level_shift =
        std::clamp(static_cast<int>(std::lround(8.3 + 0.45 * std::log2(step))), 0, 7);
    const double largest = *std::max_element(powers.begin(), powers.end());
    const auto level = [&](double power) {
        const double exact = std::min<double>(
            -levels_per_octave * std::log2(power / largest), lowest_level);
        return static_cast<int>(std::lround(std::ldexp(exact, -code.level_shift)));
    };
    const auto is_strong = [&](double power) {
        return power > std::min(threshold, 0.5 * largest);
    };
    const auto weak = std::min(
        std::find_if(powers.rbegin(), powers.rend(), is_strong).base(), powers.end() - 1);
    code.levels.clear();
    std::transform(
        powers.begin(), weak, std::back_inserter(code.levels), [&](double power) {
            return level(std::max(power, 0.4 * std::min(threshold, largest)));
        });
    code.levels.push_back(level(std::accumulate(weak, powers.end(), 0.0) /
                                static_cast<double>(powers.end() - weak)));
}

bytes fit_budget(const std::vector<model_shape>& shapes,
                 const model_quantizer& quantize,
                 double finest,
                 std::optional<std::size_t> budget)
{
    bytes best = write_models(shapes, quantize(finest));
    if (!budget || best.size() <= *budget) {
        return best;
    }
    best = write_models(shapes, std::vector<model_code>(shapes.size()));
    double too_fine = finest;
    double coarse = 2.0;
    while (coarse > 1.02 * too_fine) {
        const double step = std::sqrt(too_fine * coarse);
        bytes payload = write_models(shapes, quantize(step));
        if (payload.size() <= *budget) {
            best = std::move(payload);
            coarse = step;
        } else {
            too_fine = step;
        }
    }
    return best;
}

bytes approach_budget(const std::vector<model_shape>& shapes,
                      const model_quantizer& quantize,
                      double finest,
                      std::size_t budget)
{
    bytes best = write_models(shapes, std::vector<model_code>(shapes.size()));
    const double wanted = std::log(0.99 * static_cast<double>(budget));
    double too_fine = 0.0;
    double coarse = 2.0;
    double slope = -1.0; // Of the size against the step, both as logarithms.
    std::optional<std::pair<double, double>> last;
    for (double step = std::max(finest, 0.02);
         coarse > 1.02 * std::max(too_fine, finest);) {
        bytes payload = write_models(shapes, quantize(step));
        const double size = std::log(static_cast<double>(payload.size()));
        if (payload.size() > budget) {
            too_fine = step;
        } else {
            coarse = step;
            best = std::move(payload);
            if (size > wanted - 0.02) {
                break;
            }
        }
        if (last) {
            slope = std::clamp(
                (size - last->second) / std::log(step / last->first), -4.0, -0.3);
        }
        last = { step, size };
        step = std::max(finest, step * std::exp((wanted - size) / slope));
        if (step <= 1.005 * too_fine || step >= coarse / 1.005) {
            step = std::sqrt(std::max(too_fine, finest) * coarse);
        }
    }
    return best;
}

std::vector<model_code> read_models(const std::vector<model_shape>& shapes,
                                    const bytes& payload)
{
    bit_coder coder(payload);
    std::vector<model_code> codes(shapes.size());
    for (std::size_t i = 0; i < shapes.size(); ++i) {
        transfer(coder, shapes[i], codes[i]);
    }
    if (write_models(shapes, codes) != payload) {
        refuse("statistics", "the message does not end where its content does");
    }
    return codes;
}

} // namespace gr::tuckercb::kernel
