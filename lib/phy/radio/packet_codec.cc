// SPDX-License-Identifier: GPL-3.0-or-later
#include "packet_codec.h"

#include "random.h"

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
constexpr std::uint16_t segments_flag = 0x8000;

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

/// Of the 2 k bits for k of the input, the first two are kept, and then one of each pair:
/// the first and the second in turn.
bool is_kept(std::size_t bit, std::size_t k)
{
    const std::size_t pair = bit / 2 % k;
    return pair == 0 || bit % 2 != pair % 2;
}

} // namespace

int packet_codec::capacity(int points, const mcs& rate)
{
    const int input_bits = points * rate.bits_per_symbol / (rate.k + 1) * rate.k;
    return (input_bits - (constraint - 1)) / 8 - length_bytes - packet_crc_bytes;
}

packet_codec::packet_codec(int points, const mcs& rate)
    : d_coded_bits(static_cast<std::size_t>(points) * rate.bits_per_symbol),
      d_bytes(capacity(points, rate) + length_bytes + packet_crc_bytes),
      d_places(2 * (8 * d_bytes + constraint - 1), d_coded_bits),
      d_encoder(gr::fec::code::cc_encoder::make(
          8 * static_cast<int>(d_bytes), constraint, 2, polynomials, 0, CC_TERMINATED)),
      d_decoder(gr::fec::code::cc_decoder::make(
          8 * static_cast<int>(d_bytes), constraint, 2, polynomials, 0, 0, CC_TERMINATED))
{
    const std::size_t stride = interleaver_stride(d_coded_bits);
    for (std::size_t bit = 0, kept = 0; bit < d_places.size(); ++bit) {
        if (is_kept(bit, rate.k)) {
            d_places[bit] = kept++ * stride % d_coded_bits;
        }
    }
}

bytes packet_codec::encode(const packet& sent, int user, std::uint16_t slot) const
{
    bytes block(d_bytes);
    const std::size_t flag = sent.holds == packet::kind::segments ? segments_flag : 0;
    boost::endian::store_big_u16(
        block.data(), sent.holds == packet::kind::idle ? idle : flag | sent.data.size());
    std::copy(sent.data.begin(), sent.data.end(), block.begin() + length_bytes);
    boost::endian::store_big_u32(&block[d_bytes - packet_crc_bytes], packet_crc(block));
    scramble(block, user, slot);

    bytes bits(8 * d_bytes);
    for (std::size_t bit = 0; bit < bits.size(); ++bit) {
        bits[bit] = block[bit / 8] >> (7 - bit % 8) & 1U;
    }
    bytes coded(d_places.size());
    d_encoder->generic_work(bits.data(), coded.data());
    bytes interleaved(d_coded_bits + 1);
    for (std::size_t bit = 0; bit < coded.size(); ++bit) {
        interleaved[d_places[bit]] = coded[bit];
    }
    interleaved.pop_back();
    return interleaved;
}

std::optional<packet> packet_codec::decode(const std::vector<float>& soft_bits,
                                           int user,
                                           std::uint16_t slot) const
{
    bytes heard(d_coded_bits + 1, 128);
    std::transform(soft_bits.begin(), soft_bits.end(), heard.begin(), [](float soft) {
        // In this order, the comparisons turn NaN into 0.
        return static_cast<std::uint8_t>(
            std::min(255.0F, std::max(0.0F, 128.0F + 56.0F * soft)));
    });
    bytes levels(d_places.size());
    for (std::size_t bit = 0; bit < levels.size(); ++bit) {
        levels[bit] = heard[d_places[bit]];
    }
    bytes bits(levels.size() / 2);
    d_decoder->generic_work(levels.data(), bits.data());
    bytes block(d_bytes);
    for (std::size_t bit = 0; bit < 8 * d_bytes; ++bit) {
        block[bit / 8] |= bits[bit] << (7 - bit % 8);
    }
    scramble(block, user, slot);

    const std::uint16_t field = boost::endian::load_big_u16(block.data());
    const std::size_t length = field % segments_flag;
    if (boost::endian::load_big_u32(&block[d_bytes - packet_crc_bytes]) !=
        packet_crc(block)) {
        return std::nullopt;
    }
    if (length > d_bytes - length_bytes - packet_crc_bytes) {
        return field == idle ? std::optional(packet()) : std::nullopt;
    }
    return packet{ field == length ? packet::kind::whole : packet::kind::segments,
                   bytes(&block[length_bytes], &block[length_bytes + length]) };
}

} // namespace gr::tuckercb::kernel
