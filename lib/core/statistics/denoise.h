// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "statistics/spectrum.h"

namespace gr::tuckercb::kernel
{

/// Takes white noise out of a sample correlation, if its weak eigenvalues show any.
///
/// Neither the noise level nor the number of snapshots is needed: the Marchenko-Pastur
/// law gives both. A floor above `water_level` stays, since the reports can afford to
/// describe it and it may be part of the channel.
spectrum
denoise(spectrum measured, const tensor_shape& modes, int antennas, double water_level);

} // namespace gr::tuckercb::kernel
