// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

/// Segmentation and ARQ: payloads of any size in packets of any size, as
/// docs/radio-formats.md defines it.

#include "radio/packet_codec.h"

#include <deque>
#include <map>

namespace gr::tuckercb::kernel
{

constexpr std::size_t largest_payload = std::size_t{ 1 } << 24U;

/// What a packet of segments takes beside a payload that fits in it.
constexpr int most_segment_overhead = 8;

/// One user's payloads at the station.
class arq_sender
{
public:
    /// If `acknowledged`, each segment is kept until `acknowledge` says that it has
    /// arrived.
    arq_sender(bool acknowledged, std::size_t most_payloads);

    /// Returns false, and drops the payload, if too much waits already.
    bool offer(bytes payload);

    bool has_backlog() const;

    struct filled {
        packet made;
        /// The payloads whose last byte goes out for the first time.
        int finished = 0;
        bool repeats = false;
    };

    filled fill(std::size_t capacity, std::uint64_t slot);

    /// Bit n of `acks` tells whether the packet of `slot` - n arrived. Earlier packets
    /// without an ACK count as lost.
    void acknowledge(std::uint64_t slot, std::uint8_t acks);

private:
    struct segment {
        std::uint64_t number; ///< Of its payload.
        std::size_t offset;
        std::size_t length;
    };
    struct held {
        bytes data;
        /// Its segments that wait or are on their way.
        int open = 1;
    };

    held& payload_of(const segment& part) { return d_payloads[part.number - d_oldest]; }
    bool add_segment(std::deque<segment>& from,
                     std::size_t capacity,
                     bytes& to,
                     std::uint64_t slot);
    void release();

    bool d_acknowledged;
    std::size_t d_most_payloads;
    std::deque<held> d_payloads;
    std::size_t d_bytes = 0;
    std::uint64_t d_oldest = 0; ///< The number of the first of the payloads.
    std::deque<segment> d_new;
    std::deque<segment> d_lost;
    std::deque<std::pair<std::uint64_t, segment>> d_on_their_way; ///< With their slots.
};

/// One user's payloads at that user. They come out whole, once each, and in order.
class arq_receiver
{
public:
    std::vector<bytes> take(const packet& arrived);

    /// The payloads that had begun to arrive when the station moved past them.
    std::uint64_t abandoned() const { return d_abandoned; }

    /// For a station that has started again.
    void forget();

private:
    struct partial {
        bytes data;
        /// From the start of each run of bytes that has come, to its end.
        std::map<std::size_t, std::size_t> runs;
        std::optional<std::size_t> size;

        void add(std::size_t offset, const std::uint8_t* first, std::size_t length);
        bool is_whole() const;
    };

    void move_to(std::uint16_t oldest, std::vector<bytes>& whole);
    void pop(std::vector<bytes>& whole);

    std::optional<std::uint16_t> d_next; ///< The number of the first of the partial ones.
    std::deque<partial> d_partial;
    std::size_t d_bytes = 0;
    std::uint64_t d_abandoned = 0;
};

} // namespace gr::tuckercb::kernel
