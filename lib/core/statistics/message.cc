// SPDX-License-Identifier: GPL-3.0-or-later

#include "message.h"

#include "checks.h"

#include <boost/endian/conversion.hpp>

#include <array>

namespace gr::tuckercb::kernel
{
namespace
{

constexpr auto who = "statistics";
constexpr int version = 1;
constexpr int header_bytes = 2;
constexpr int crc_bytes = statistics_frame_bytes - header_bytes;

/// It covers the whole fingerprint, of which only one byte is sent.
std::uint32_t
checksum(std::uint32_t fingerprint, const std::uint8_t* data, std::size_t size)
{
    std::array<std::uint8_t, 4> prefix{};
    boost::endian::store_big_u32(prefix.data(), fingerprint);
    crc_24_openpgp crc;
    crc.process_bytes(prefix.data(), prefix.size());
    crc.process_bytes(data, size);
    return crc.checksum();
}

} // namespace

bytes seal_statistics(std::uint32_t fingerprint, const bytes& payload)
{
    bytes message(payload.size() + statistics_frame_bytes);
    message[0] = version;
    message[1] = static_cast<std::uint8_t>(fingerprint);
    std::copy(payload.begin(), payload.end(), message.begin() + header_bytes);
    const std::size_t covered = message.size() - crc_bytes;
    boost::endian::store_big_u24(&message[covered],
                                 checksum(fingerprint, message.data(), covered));
    return message;
}

bytes open_statistics(std::uint32_t fingerprint, const bytes& message)
{
    if (message.size() < statistics_frame_bytes) {
        refuse(who,
               "the message is truncated: it has ",
               message.size(),
               " bytes, and its frame alone takes ",
               statistics_frame_bytes);
    }
    if (message[0] != version) {
        refuse(who,
               "the message has format version ",
               int{ message[0] },
               ", but this release reads version ",
               version);
    }
    if (message[1] != static_cast<std::uint8_t>(fingerprint)) {
        refuse(who,
               "the message was made by a scheme with another name, shape, bits, seed or "
               "options");
    }
    const std::size_t covered = message.size() - crc_bytes;
    if (boost::endian::load_big_u24(&message[covered]) !=
        checksum(fingerprint, message.data(), covered)) {
        refuse(
            who,
            "the message fails its CRC: it is corrupt, truncated or of another scheme");
    }
    return { message.begin() + header_bytes, message.end() - crc_bytes };
}

std::uint32_t epoch_of(const bytes& statistics)
{
    boost::crc_32_type crc;
    crc.process_bytes(statistics.data(), statistics.size());
    return statistics.empty() ? 0 : std::max<std::uint32_t>(crc.checksum(), 1);
}

} // namespace gr::tuckercb::kernel
