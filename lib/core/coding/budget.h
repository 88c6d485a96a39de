// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

/// The encoder's choices that all coded statistics share. None of them is part of the
/// format.

#include "coding/model_code.h"

#include <functional>

namespace gr::tuckercb::kernel
{

/// Sets the code's levels. The weakest coordinates, from where all are below `threshold`,
/// share one. `step` is that of the chains, for a correlation of unit trace.
void quantize_levels(const std::vector<double>& powers,
                     double threshold,
                     double step,
                     model_code& code);

/// The models of one message, for a quantizer's step.
using model_quantizer = std::function<std::vector<model_code>(double step)>;

/// The payload of the smallest step, down to `finest`, that fits the budget. If none
/// does, it is that of models which say nothing.
bytes fit_budget(const std::vector<model_shape>& shapes,
                 const model_quantizer& quantize,
                 double finest,
                 std::optional<std::size_t> budget);

/// The same to within 3% of the budget, in about a third of the attempts.
bytes approach_budget(const std::vector<model_shape>& shapes,
                      const model_quantizer& quantize,
                      double finest,
                      std::size_t budget);

/// Refuses a payload that is not exactly what writing its models would give.
std::vector<model_code> read_models(const std::vector<model_shape>& shapes,
                                    const bytes& payload);

} // namespace gr::tuckercb::kernel
