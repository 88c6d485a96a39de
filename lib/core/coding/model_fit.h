// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "coding/model_code.h"
#include "statistics/spectrum.h"

namespace gr::tuckercb::kernel
{

/// The statistics of `tdc-plus`, for reports of `report_bits`.
///
/// It codes the eigenvectors in three bases (the antennas, the modes, and the modes after
/// aligning the antennas' phases) and keeps the one that promises the least distortion.
statistics_update fit_model(const spectrum& measured,
                            const model_shape& shape,
                            int report_bits,
                            std::optional<std::size_t> budget);

} // namespace gr::tuckercb::kernel
