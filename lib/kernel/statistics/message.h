// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

/// The frame around every statistics message, as docs/formats.md defines it.

#include <gnuradio/tuckercb/kernel/types.h>

namespace gr::tuckercb::kernel
{

/// A byte each for the version and the scheme, and a 24-bit CRC.
constexpr int statistics_frame_bytes = 5;

bytes seal_statistics(std::uint32_t fingerprint, const bytes& payload);

/// Returns the payload, or refuses the message and says why.
bytes open_statistics(std::uint32_t fingerprint, const bytes& message);

} // namespace gr::tuckercb::kernel
