// SPDX-License-Identifier: GPL-3.0-or-later
#include "wire_report.h"

#include "checks.h"

#include <boost/crc.hpp>
#include <boost/endian/buffers.hpp>
#include <boost/endian/conversion.hpp>

#include <algorithm>
#include <cstring>

namespace gr::tuckercb::kernel
{
namespace
{

constexpr std::size_t crc_bytes = 3;

struct header {
    std::uint8_t version;
    std::uint8_t user;
    boost::endian::big_uint24_buf_t fingerprint;
    boost::endian::big_uint16_buf_t slot;
    boost::endian::big_uint32_buf_t stamp;
    std::int8_t sinr;
    std::uint8_t count;
};

std::uint32_t checksum(const bytes& packet)
{
    crc_24_openpgp crc;
    crc.process_bytes(packet.data(), packet.size() - crc_bytes);
    return crc.checksum();
}

constexpr std::uint8_t mark_of_2 = 0x80;
constexpr std::size_t head_of_2 = 5;

bool has_stamp(const scheme& feedback)
{
    return feedback.has_memory() || feedback.statistics_numbers() > 0;
}

/// It covers the scheme's fingerprint, which so need not be sent.
std::uint16_t checksum_of_2(const scheme& feedback, const bytes& packet)
{
    boost::crc_ccitt_type crc;
    const boost::endian::big_uint32_buf_t fingerprint(feedback.fingerprint());
    crc.process_bytes(fingerprint.data(), sizeof fingerprint);
    crc.process_bytes(packet.data(), packet.size() - 2);
    return crc.checksum();
}

bytes pack_version_2(const scheme& feedback, const wire_report& report)
{
    bytes packet(head_of_2 + (has_stamp(feedback) ? 3 : 0));
    packet[0] = mark_of_2 | report.user;
    boost::endian::store_big_u16(&packet[1],
                                 report.request << 14U | (report.slot & 0x3FFFU));
    packet[3] = static_cast<std::uint8_t>(std::clamp(report.sinr, -128, 127));
    packet[4] = report.acks;
    if (has_stamp(feedback)) {
        boost::endian::store_big_u24(&packet[head_of_2], report.stamp & 0xFFFFFFU);
    }
    for (const bytes* const part : { &report.reports, &report.statistics }) {
        std::copy(part->begin(), part->end(), std::back_inserter(packet));
    }
    packet.resize(packet.size() + 2);
    boost::endian::store_big_u16(&packet[packet.size() - 2],
                                 checksum_of_2(feedback, packet));
    return packet;
}

std::variant<wire_report, wire_fault> unpack_version_2(const scheme& feedback,
                                                       const bytes& packet)
{
    const std::size_t head = head_of_2 + (has_stamp(feedback) ? 3 : 0);
    if (packet.size() < head + feedback.report_bytes() + 2 ||
        boost::endian::load_big_u16(&packet[packet.size() - 2]) !=
            checksum_of_2(feedback, packet)) {
        return wire_fault::corrupt;
    }
    const std::uint16_t both = boost::endian::load_big_u16(&packet[1]);
    const std::uint8_t* const statistics = &packet[head + feedback.report_bytes()];
    return wire_report{ packet[0] & 63,
                        static_cast<std::uint16_t>(both & 0x3FFFU),
                        has_stamp(feedback)
                            ? boost::endian::load_big_u24(&packet[head_of_2])
                            : 0,
                        static_cast<std::int8_t>(packet[3]),
                        bytes(&packet[head], statistics),
                        bytes(statistics, &packet[packet.size() - 2]),
                        2,
                        packet[4],
                        both >> 14U };
}

} // namespace

int reports_per_frame(const std::string& who,
                      const scheme& feedback,
                      const waveform& format)
{
    if (feedback.receivers() > 1 || feedback.chooses_rank()) {
        refuse(who,
               "the link on IQ samples has one antenna and one layer a user; leave "
               "receivers and layers out of the scheme");
    }
    if (feedback.timing().period > 1) {
        refuse(who,
               "the link on IQ samples has a report in every frame, but the scheme's "
               "period is ",
               feedback.timing().period);
    }
    if (feedback.antennas() != format.antennas) {
        refuse(who,
               "the scheme's shape ",
               to_string(feedback.shape()),
               " has ",
               feedback.antennas(),
               " antennas, but the waveform has ",
               format.antennas);
    }
    if (feedback.subbands() != 1 && feedback.subbands() != format.subbands) {
        refuse(who,
               "the scheme's shape ",
               to_string(feedback.shape()),
               " has ",
               feedback.subbands(),
               " subbands, but the waveform has ",
               format.subbands);
    }
    return format.subbands / feedback.subbands();
}

bytes pack_report(const scheme& feedback, const wire_report& report)
{
    if (report.version == 2) {
        return pack_version_2(feedback, report);
    }
    header head{};
    head.version = 1;
    head.user = report.user;
    head.fingerprint = feedback.fingerprint() & 0xFFFFFFU;
    head.slot = report.slot;
    head.stamp = report.stamp;
    head.sinr = static_cast<std::int8_t>(std::clamp(report.sinr, -128, 127));
    head.count = report.reports.size() / feedback.part().report_bytes();

    bytes packet(sizeof head + report.reports.size() + report.statistics.size() +
                 crc_bytes);
    std::memcpy(packet.data(), &head, sizeof head);
    std::copy(report.statistics.begin(),
              report.statistics.end(),
              std::copy(report.reports.begin(),
                        report.reports.end(),
                        packet.begin() + sizeof head));
    boost::endian::store_big_u24(&packet[packet.size() - crc_bytes], checksum(packet));
    return packet;
}

std::variant<wire_report, wire_fault> unpack_report(const scheme& feedback,
                                                    const bytes& packet)
{
    if (!packet.empty() && (packet[0] & 0xC0U) == mark_of_2) {
        return unpack_version_2(feedback, packet);
    }
    header head{};
    if (packet.size() < sizeof head + crc_bytes ||
        boost::endian::load_big_u24(&packet[packet.size() - crc_bytes]) !=
            checksum(packet)) {
        return wire_fault::corrupt;
    }
    std::memcpy(&head, packet.data(), sizeof head);
    if (head.version != 1 ||
        head.fingerprint.value() != (feedback.fingerprint() & 0xFFFFFFU)) {
        return wire_fault::foreign;
    }
    const auto reports = packet.begin() + sizeof head;
    const auto end = packet.end() - crc_bytes;
    const std::ptrdiff_t size = head.count * feedback.part().report_bytes();
    if (size > end - reports) {
        return wire_fault::corrupt;
    }
    return wire_report{ head.user,
                        head.slot.value(),
                        head.stamp.value(),
                        head.sinr,
                        bytes(reports, reports + size),
                        bytes(reports + size, end) };
}

} // namespace gr::tuckercb::kernel
