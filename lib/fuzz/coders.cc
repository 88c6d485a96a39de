// SPDX-License-Identifier: GPL-3.0-or-later
/// No bytes make a decoder throw or give a direction that is not finite, and no bits make
/// the import of uplink control information do worse than refuse. The first byte picks
/// the scheme. The rest is a run of its reports, and also Parts 1 and 2.

#include <gnuradio/tuckercb/kernel/uci.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>

using namespace gr::tuckercb::kernel;

namespace
{

void decode(const scheme& feedback, bytes reports)
{
    constexpr std::size_t slots = 3;
    reports.resize(slots * feedback.report_bytes());
    for (std::size_t slot = 0; slot < slots; ++slot) { // Set padding is refused at once.
        reports[slot * feedback.report_bytes()] &=
            0xFF >> (7 - (feedback.bits() - 1) % 8);
    }
    std::vector<sample> directions(slots * feedback.direction_length());
    const std::unique_ptr<coder> end = feedback.make_coder();
    end->decode(reports.data(), slots, directions.data());
    if (end->payload_bits(reports.data()) > feedback.bits() ||
        !std::all_of(directions.begin(), directions.end(), [](sample value) {
            return std::isfinite(std::norm(value));
        })) {
        std::abort();
    }
}

void import_uci(const scheme& feedback, const bytes& input)
{
    bytes bits;
    for (const int byte : input) {
        for (int place = 0; place < 8; ++place) {
            bits.push_back(byte >> place & 1);
        }
    }
    const std::size_t first = (feedback.chooses_rank() ? 6 : 4) + feedback.side_bits();
    if (bits.size() < first + 8) {
        return;
    }
    const auto middle = bits.begin() + static_cast<std::ptrdiff_t>(first);
    const bytes part1(bits.begin(), middle);
    bytes report;
    try {
        report = from_uci(feedback, part1, { middle, bits.end() - input.back() % 8 });
    } catch (const std::invalid_argument&) {
        return;
    }
    if (to_uci(feedback, report.data()).part1.size() != first) {
        std::abort();
    }
}

} // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size)
{
    static const scheme_options chosen{ { "receivers", 4 }, { "layers", "auto" } };
    static const std::vector<scheme::sptr> schemes{
        scheme::make("etype2:5", { 3, 2, 2, 22 }),
        scheme::make("etype2:2", { 2, 1, 2, 13 }, 16, 1, chosen),
        scheme::make("type1", { 3, 2, 2, 3 }, 16, 1, chosen),
        scheme::make("type1", { 6, 2, 2, 2 }, 16, 1, chosen),
        scheme::make("tdc-plus", { 2, 2 }, 70, 1, chosen),
        scheme::make("tdc-track", { 2, 2 }, 70, 1, chosen),
        scheme::make("tdc-auto", { 3, 2, 2, 3 }, 70),
    };
    if (size > 0) {
        const scheme& feedback = *schemes[data[0] % schemes.size()];
        decode(feedback, { data + 1, data + size });
        import_uci(feedback, { data + 1, data + size });
    }
    return 0;
}
