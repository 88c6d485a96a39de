// SPDX-License-Identifier: GPL-3.0-or-later
#include "arq.h"

#include <algorithm>

namespace gr::tuckercb::kernel
{
namespace
{

/// A segment's payload is less than this far after the oldest.
constexpr std::size_t window = 4096;
constexpr std::size_t most_held_bytes = 2 * largest_payload;

/// Seven bits a byte, lowest first; the top bit says that more follow.
void put_number(bytes& to, std::size_t value)
{
    for (; value >= 128; value >>= 7U) {
        to.push_back(static_cast<std::uint8_t>(value | 128U));
    }
    to.push_back(static_cast<std::uint8_t>(value));
}

/// More than any field may hold, if the number is cut short or too long.
std::size_t take_number(const bytes& from, std::size_t& at)
{
    std::size_t value = 0;
    for (unsigned shift = 0; shift < 28 && at < from.size(); shift += 7) {
        value |= std::size_t{ from[at] & 127U } << shift;
        if (from[at++] < 128) {
            return value;
        }
    }
    return most_held_bytes;
}

} // namespace

arq_sender::arq_sender(bool acknowledged, std::size_t most_payloads)
    : d_acknowledged(acknowledged), d_most_payloads(std::min(most_payloads, window))
{
}

bool arq_sender::offer(bytes payload)
{
    if (d_payloads.size() == d_most_payloads ||
        d_bytes + payload.size() > most_held_bytes) {
        return false;
    }
    d_new.push_back({ d_oldest + d_payloads.size(), 0, payload.size() });
    d_bytes += payload.size();
    d_payloads.push_back({ std::move(payload) });
    return true;
}

bool arq_sender::has_backlog() const { return !d_new.empty() || !d_lost.empty(); }

// Returns whether all of the first segment went in.
bool arq_sender::add_segment(std::deque<segment>& from,
                             std::size_t capacity,
                             bytes& to,
                             std::uint64_t slot)
{
    segment& rest = from.front();
    bytes head;
    put_number(head, rest.number - d_oldest);
    put_number(head, rest.offset);
    const std::size_t used = to.size() + head.size() +
                             (capacity < 64     ? 1
                              : capacity < 8192 ? 2
                                                : 3);
    if (used >= capacity) {
        return false;
    }
    const segment part{ rest.number,
                        rest.offset,
                        std::min(rest.length, capacity - used) };
    held& payload = payload_of(part);
    put_number(head,
               2 * part.length +
                   (part.offset + part.length == payload.data.size() ? 1 : 0));
    to.insert(to.end(), head.begin(), head.end());
    std::copy_n(payload.data.data() + part.offset, part.length, std::back_inserter(to));
    if (d_acknowledged) {
        d_on_their_way.emplace_back(slot, part);
        ++payload.open;
    }
    rest.offset += part.length;
    rest.length -= part.length;
    if (rest.length > 0) {
        return false;
    }
    from.pop_front();
    --payload.open;
    return true;
}

arq_sender::filled arq_sender::fill(std::size_t capacity, std::uint64_t slot)
{
    filled result;
    if (!has_backlog()) {
        return result;
    }
    bytes& data = result.made.data;
    if (!d_acknowledged && d_new.front().offset == 0 &&
        d_new.front().length <= capacity) {
        result = { { packet::kind::whole, d_payloads.front().data }, 1 };
        d_payloads.front().open = 0;
        d_new.pop_front();
    } else {
        result = { { packet::kind::segments,
                     { static_cast<std::uint8_t>(d_oldest >> 8U),
                       static_cast<std::uint8_t>(d_oldest) } },
                   0,
                   !d_lost.empty() };
        while (!d_lost.empty() && add_segment(d_lost, capacity, data, slot)) {
        }
        // Without acknowledgements, a payload that fits a packet always goes in its own.
        while (d_lost.empty() && !d_new.empty() &&
               (d_acknowledged || result.finished == 0) && result.finished < 255 &&
               add_segment(d_new, capacity, data, slot)) {
            ++result.finished;
        }
    }
    release();
    return result;
}

void arq_sender::acknowledge(std::uint64_t slot, std::uint8_t acks)
{
    for (; !d_on_their_way.empty() && d_on_their_way.front().first <= slot;
         d_on_their_way.pop_front()) {
        const auto& [sent_in, part] = d_on_their_way.front();
        if (slot - sent_in < 8 && (acks >> (slot - sent_in) & 1U) != 0) {
            --payload_of(part).open;
        } else {
            d_lost.push_back(part);
        }
    }
    release();
}

void arq_sender::release()
{
    for (; !d_payloads.empty() && d_payloads.front().open == 0; ++d_oldest) {
        d_bytes -= d_payloads.front().data.size();
        d_payloads.pop_front();
    }
}

void arq_receiver::partial::add(std::size_t offset,
                                const std::uint8_t* first,
                                std::size_t length)
{
    data.resize(std::max(data.size(), offset + length));
    std::copy_n(first, length, data.data() + offset);
    auto run = runs.upper_bound(offset);
    if (run == runs.begin() || std::prev(run)->second < offset) {
        run = runs.emplace(offset, offset).first;
    } else {
        --run;
    }
    run->second = std::max(run->second, offset + length);
    for (auto next = std::next(run); next != runs.end() && next->first <= run->second;
         next = runs.erase(next)) {
        run->second = std::max(run->second, next->second);
    }
}

bool arq_receiver::partial::is_whole() const
{
    return size && runs.begin()->first == 0 && runs.begin()->second == *size;
}

void arq_receiver::forget()
{
    d_next.reset();
    d_partial.clear();
    d_bytes = 0;
}

void arq_receiver::pop(std::vector<bytes>& whole)
{
    partial& first = d_partial.front();
    d_bytes -= first.data.size();
    if (first.is_whole()) {
        whole.push_back(std::move(first.data));
    } else if (!first.runs.empty()) {
        ++d_abandoned;
    }
    d_partial.pop_front();
    d_next = d_next.value_or(0) + 1;
}

// The station's oldest may lag behind this end's next, until it hears of the arrivals.
void arq_receiver::move_to(std::uint16_t oldest, std::vector<bytes>& whole)
{
    if (d_next && static_cast<std::uint16_t>(*d_next - oldest) <= window) {
        return;
    }
    while (!d_partial.empty() && d_next != oldest) {
        pop(whole);
    }
    d_next = oldest;
}

std::vector<bytes> arq_receiver::take(const packet& arrived)
{
    const bytes& data = arrived.data;
    std::vector<bytes> whole;
    if (arrived.holds == packet::kind::whole) {
        while (!d_partial.empty()) {
            pop(whole);
        }
        whole.push_back(data);
    }
    if (arrived.holds != packet::kind::segments || data.size() < 2) {
        return whole;
    }
    const auto oldest = static_cast<std::uint16_t>(data[0] << 8U | data[1]);
    move_to(oldest, whole);
    for (std::size_t at = 2; at < data.size();) {
        const std::size_t later = take_number(data, at);
        const std::size_t offset = take_number(data, at);
        const std::size_t field = take_number(data, at);
        const std::size_t length = field / 2;
        if (later >= window || offset + length > largest_payload ||
            length > data.size() - at) {
            break;
        }
        const auto place =
            static_cast<std::uint16_t>(oldest + later - d_next.value_or(0));
        if (place < window) { // Otherwise it has come before.
            d_partial.resize(std::max<std::size_t>(d_partial.size(), place + 1));
            partial& own = d_partial[place];
            const std::size_t growth =
                std::max(offset + length, own.data.size()) - own.data.size();
            if (d_bytes + growth > most_held_bytes) {
                break;
            }
            d_bytes += growth;
            own.add(offset, data.data() + at, length);
            if (field % 2 == 1) {
                own.size = offset + length;
            }
        }
        at += length;
    }
    while (!d_partial.empty() && d_partial.front().is_whole()) {
        pop(whole);
    }
    return whole;
}

} // namespace gr::tuckercb::kernel
