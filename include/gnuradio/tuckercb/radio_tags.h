// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tuckercb/api.h>

#include <pmt/pmt.h>

namespace gr::tuckercb::tags
{

/// The keys of the radio link's tags and PDU metadata, and the names of its message
/// ports.
struct radio_keys {
    /// subbands x users x antennas, as a c32vector.
    pmt::pmt_t beams = pmt::intern("beams");
    /// A frame's number, modulo 65,536 at a user.
    pmt::pmt_t slot = pmt::intern("slot");
    pmt::pmt_t user = pmt::intern("user");
    /// In dB.
    pmt::pmt_t sinr = pmt::intern("sinr");
    /// In subcarriers.
    pmt::pmt_t frequency_offset = pmt::intern("frequency_offset");
    /// For each user, 1 if the frame carries a payload for it.
    pmt::pmt_t packets = pmt::intern("packets");
    pmt::pmt_t rx_time = pmt::intern("rx_time");
    pmt::pmt_t tx_time = pmt::intern("tx_time");

    pmt::pmt_t payload = pmt::intern("payload");
    pmt::pmt_t report = pmt::intern("report");
    pmt::pmt_t frame = pmt::intern("frame");
    pmt::pmt_t quality = pmt::intern("quality");
};

TUCKERCB_API const radio_keys& radio();

} // namespace gr::tuckercb::tags
