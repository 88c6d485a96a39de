// SPDX-License-Identifier: GPL-3.0-or-later
/// Any statistics are refused or give a codebook, whose every report is then refused or
/// gives a unit direction. The input is sealed first, or no CRC would ever pass.

#include "statistics/message.h"

#include <gnuradio/tuckercb/kernel/scheme.h>

#include <cstdlib>
#include <numeric>
#include <stdexcept>

using namespace gr::tuckercb::kernel;

namespace
{

void try_report(const codebook& book, bytes report)
{
    report.resize(book.report_bytes());
    std::vector<sample> direction(book.item_length());
    if (book.decode(report.data(), 1, direction.data()).empty()) {
        const float power = std::accumulate(
            direction.begin(), direction.end(), 0.0F, [](float sum, sample x) {
                return sum + std::norm(x);
            });
        if (!(std::abs(power - 1.0F) < 1e-4F) ||
            !book.encode(direction.data(), 1, report.data()).empty()) {
            std::abort();
        }
    }
}

} // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size)
{
    static const scheme_options coded{ { "statistics_bits", 999 } };
    static const std::vector<scheme::sptr> schemes{
        scheme::make("tdc", { 3, 2 }, 4, 1, coded),
        scheme::make("iqc", { 3, 2 }, 4, 1, coded),
        scheme::make("svd:2", { 5 }, 3, 1, coded),
        scheme::make("rc", { 2 }, 3),
        scheme::make("tdc-plus", { 3, 2 }, 6),
        scheme::make("tdc-plus", { 3, 2 }, 45),
        scheme::make("tdc-plus", { 18 }, 300),
        scheme::make("perfect", { 2 }),
    };
    if (size < 1) {
        return 0;
    }
    const scheme& feedback = *schemes[data[0] % schemes.size()];
    const bytes rest(data + 1, data + size);
    try_report(*feedback.initial_codebook(), rest);
    for (const bytes& message : { rest, seal_statistics(feedback.fingerprint(), rest) }) {
        try {
            try_report(*feedback.codebook_from(message), { rest.rbegin(), rest.rend() });
        } catch (const std::invalid_argument&) {
            // A refusal is the right answer to most inputs.
        }
    }
    return 0;
}
