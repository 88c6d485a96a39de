// SPDX-License-Identifier: GPL-3.0-or-later
#include "packet_codec.h"

#include "kernel/random.h"

#include <boost/crc.hpp>
#include <boost/endian/conversion.hpp>
#include <gnuradio/fec/cc_decoder.h>
#include <gnuradio/fec/cc_encoder.h>

#include <algorithm>
#include <numeric>

namespace gr::tuckercb::kernel
{
namespace
{

constexpr int constraint = 7;
constexpr int length_bytes = 2;
constexpr int packet_crc_bytes = 4;
constexpr std::uint16_t idle = 0xFFFF;

const std::vector<int> polynomials{ 109, 79 };

std::uint32_t packet_crc(const bytes& block)
{
    boost::crc_32_type crc;
    crc.process_bytes(block.data(), block.size() - packet_crc_bytes);
    return crc.checksum();
}

/// Its own inverse. Another user's packet, descrambled as this one's, fails the CRC.
void scramble(bytes& block, int user, std::uint16_t slot)
{
    splitmix64 random(static_cast<std::uint64_t>(user + 1) << 16U | slot);
    for (std::uint8_t& byte : block) {
        byte ^= static_cast<std::uint8_t>(random());
    }
}

/// Near the golden section, which sends neighbouring bits far apart.
std::size_t interleaver_stride(std::size_t size)
{
    std::size_t stride = size * 381 / 1000;
    while (std::gcd(stride, size) != 1) {
        ++stride;
    }
    return stride;
}

} // namespace

int packet_codec::capacity(int coded_bits)
{
    return (coded_bits / 2 - (constraint - 1)) / 8 - length_bytes - packet_crc_bytes;
}

packet_codec::packet_codec(int coded_bits)
    : d_coded_bits(coded_bits),
      d_bytes(capacity(coded_bits) + length_bytes + packet_crc_bytes),
      d_stride(interleaver_stride(coded_bits)),
      d_encoder(gr::fec::code::cc_encoder::make(
          8 * static_cast<int>(d_bytes), constraint, 2, polynomials, 0, CC_TERMINATED)),
      d_decoder(gr::fec::code::cc_decoder::make(
          8 * static_cast<int>(d_bytes), constraint, 2, polynomials, 0, 0, CC_TERMINATED))
{
}

bytes packet_codec::encode(const std::optional<bytes>& payload,
                           int user,
                           std::uint16_t slot) const
{
    bytes block(d_bytes);
    boost::endian::store_big_u16(block.data(), payload ? payload->size() : idle);
    if (payload) {
        std::copy(payload->begin(), payload->end(), block.begin() + length_bytes);
    }
    boost::endian::store_big_u32(&block[d_bytes - packet_crc_bytes], packet_crc(block));
    scramble(block, user, slot);

    bytes bits(8 * d_bytes);
    for (std::size_t bit = 0; bit < bits.size(); ++bit) {
        bits[bit] = block[bit / 8] >> (7 - bit % 8) & 1U;
    }
    bytes coded(d_coded_bits);
    d_encoder->generic_work(bits.data(), coded.data());
    bytes interleaved(d_coded_bits);
    for (std::size_t bit = 0; bit < d_coded_bits; ++bit) {
        interleaved[place(bit)] = coded[bit];
    }
    return interleaved;
}

packet_codec::packet packet_codec::decode(const std::vector<float>& soft_bits,
                                          int user,
                                          std::uint16_t slot) const
{
    bytes levels(d_coded_bits);
    for (std::size_t bit = 0; bit < d_coded_bits; ++bit) {
        // In this order, the comparisons turn NaN into 0.
        levels[bit] = static_cast<std::uint8_t>(
            std::min(255.0F, std::max(0.0F, 128.0F + 56.0F * soft_bits[place(bit)])));
    }
    bytes bits(d_coded_bits / 2);
    d_decoder->generic_work(levels.data(), bits.data());
    bytes block(d_bytes);
    for (std::size_t bit = 0; bit < 8 * d_bytes; ++bit) {
        block[bit / 8] |= bits[bit] << (7 - bit % 8);
    }
    scramble(block, user, slot);

    const std::size_t length = boost::endian::load_big_u16(block.data());
    if (boost::endian::load_big_u32(&block[d_bytes - packet_crc_bytes]) !=
        packet_crc(block)) {
        return {};
    }
    if (length > d_bytes - length_bytes - packet_crc_bytes) {
        return { length == idle, std::nullopt };
    }
    return { true, bytes(&block[length_bytes], &block[length_bytes + length]) };
}

} // namespace gr::tuckercb::kernel
