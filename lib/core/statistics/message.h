// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

/// The frame around every statistics message, as docs/formats.md defines it.

#include <gnuradio/tuckercb/kernel/types.h>

#include <boost/crc.hpp>

namespace gr::tuckercb::kernel
{

using crc_24_openpgp = boost::crc_optimal<24, 0x864CFB, 0xB704CE, 0, false, false>;

/// A byte each for the version and the scheme, and a 24-bit CRC.
constexpr int statistics_frame_bytes = 5;

bytes seal_statistics(std::uint32_t fingerprint, const bytes& payload);

/// Returns the payload, or refuses the message and says why.
bytes open_statistics(std::uint32_t fingerprint, const bytes& message);

/// Names a message, and is
/// 0 without statistics. It follows from their content, so it survives a restart.
std::uint32_t epoch_of(const bytes& statistics);

} // namespace gr::tuckercb::kernel
