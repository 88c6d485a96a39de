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
    /// In parts per million by which the user's sample clock is fast.
    pmt::pmt_t clock_offset = pmt::intern("clock_offset");
    /// The share of a frame's samples at the converter's limit.
    pmt::pmt_t clipping = pmt::intern("clipping");
    /// Of a pilot, in dB.
    pmt::pmt_t snr = pmt::intern("snr");
    /// Payload bits for each constellation point.
    pmt::pmt_t efficiency = pmt::intern("efficiency");
    /// The ACK bitmap: bit n says that the packet of n frames ago passed its CRC.
    pmt::pmt_t acks = pmt::intern("fates");
    pmt::pmt_t fates = acks; ///< The released name.
    /// The station's request to one user, in 16 bits as the frame holds it.
    pmt::pmt_t request = pmt::intern("request");
    /// For each user, the payloads whose last byte the frame carries for the first time.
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
