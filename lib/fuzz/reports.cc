// SPDX-License-Identifier: GPL-3.0-or-later
/// No sequence of packets makes the station's inbox throw, or hold a direction that is
/// not finite. Each segment of the input is offered as it is, and with its checks made
/// good.

#include "checks.h"
#include "mac/report_inbox.h"
#include "statistics/message.h"

#include <cstdlib>

using namespace gr::tuckercb::kernel;

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size)
{
    static const scheme::sptr feedback = scheme::make("tdc-plus", { 2, 2 }, 21);
    constexpr std::size_t header = 3;
    constexpr std::uint64_t now = 100;
    report_inbox inbox("fuzz", feedback, waveform({ 4, 2 }), 64);
    for (const std::uint8_t* const end = data + size;
         end - data > std::ptrdiff_t{ header };) {
        const std::uint8_t* const next = std::min(end, data + header + data[0]);
        const std::uint8_t* const middle =
            std::min(next, data + header + 4 * feedback->report_bytes());
        const bytes statistics =
            middle == next ? bytes()
                           : seal_statistics(feedback->fingerprint(), { middle, next });
        inbox.take({ data, next }, now);
        inbox.take(pack_report(*feedback,
                               { data[1] % 3,
                                 data[2],
                                 epoch_of(statistics),
                                 0,
                                 { data + header, middle },
                                 data[1] < 200 ? statistics : bytes() }),
                   now);
        data = next;
    }
    for (const int user : { 0, 1 }) {
        const auto* const known = inbox.latest(user, now);
        if (known != nullptr && !has_direction(known->directions.data(), 16)) {
            std::abort();
        }
    }
    return 0;
}
