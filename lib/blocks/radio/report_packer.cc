// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/tuckercb/report_packer.h>

#include "blocks/scheme_block.h"
#include "blocks/tag_values.h"
#include "checks.h"
#include "mac/ue_mac.h"
#include "radio/wire_report.h"

#include <gnuradio/tuckercb/radio_tags.h>
#include <gnuradio/tuckercb/tags.h>

namespace gr::tuckercb
{
namespace
{

constexpr auto who = "report_packer";
constexpr int best_sinr = 127;

class report_packer_impl : public report_packer, public report_block
{
public:
    report_packer_impl(const kernel::waveform& format,
                       const kernel::scheme::sptr& scheme,
                       int user,
                       int repeat)
        : gr::sync_block(who, report_port(*scheme), gr::io_signature::make(0, 0, 0)),
          report_block(scheme),
          d_frame_bytes(
              static_cast<std::size_t>(kernel::reports_per_frame(who, *scheme, format)) *
              scheme->report_bytes()),
          d_repeat(kernel::in_range(who, "repeat", repeat, 1, 1 << 20))
    {
        if (scheme->has_memory() && scheme->subbands() != format.subbands) {
            kernel::refuse(who,
                           scheme->name(),
                           " has memory, so an item must be a whole frame of ",
                           format.subbands,
                           " subbands; make the scheme from a layout that has them");
        }
        d_report.user = kernel::in_range(who, "user", user, 0, format.users - 1);
        d_report.sinr = best_sinr;
        d_report.version = format.is_adaptive() ? 2 : 1;
        message_port_register_out(tags::radio().report);
    }

private:
    // The station forgets its statistics when it starts, so they go out again.
    void begin_stream() override
    {
        d_frame_start.reset();
        d_epoch_start = d_after_missing = d_sent_in_epoch = 0;
    }

    void take_statistics(const kernel::bytes& message, std::uint64_t slot) override
    {
        d_statistics = message;
        d_epoch_start = slot;
        d_sent_in_epoch = 0;
    }

    void forget_statistics(std::uint64_t slot) override { take_statistics({}, slot); }

    bool take_tag(const gr::tag_t& tag) override
    {
        if (tag.key == tags::radio().slot) {
            d_numbers.arrived();
            d_report.slot = slot_from(tag.value);
            d_report.reports.clear();
            d_frame_start = tag.offset;
        } else if (tag.key == tags::radio().sinr && pmt::is_real(tag.value)) {
            d_report.sinr = static_cast<int>(std::fmin(
                std::fmax(std::floor(pmt::to_double(tag.value)), -best_sinr), best_sinr));
        } else if (tag.key == tags::radio().acks) {
            d_report.acks = whole_number(tag.value).value_or(0);
        } else if (tag.key == tags::radio().request) {
            if (const auto request =
                    kernel::user_request::unpack(whole_number(tag.value).value_or(0))) {
                d_report.request = request->number;
                d_sent_in_epoch = 0;
            }
        } else if (tag.key == tags::no_report()) {
            d_after_missing = tag.offset + 1;
            d_is_lost = tag.value == tags::lost();
        }
        return report_block::take_tag(tag);
    }

    void process(const slot_run& run) override
    {
        if (d_numbers.overdue(run.slots, timeout_frames)) {
            count_bad_tag(std::to_string(timeout_frames) +
                          " reports came without a `slot` tag, so nothing is sent; the "
                          "Frame Extractor gives that tag");
        }
        if (!in_step(run)) {
            d_frame_start.reset();
        }
        const std::vector<std::uint32_t> given = stamps(run);
        const std::size_t size = scheme().report_bytes();
        for (std::size_t item = 0; item < run.slots && d_frame_start; ++item) {
            const auto* const report = run.input<std::uint8_t>(0) + item * size;
            d_report.reports.insert(d_report.reports.end(), report, report + size);
            if (d_report.reports.size() == d_frame_bytes) {
                d_report.stamp = given.empty() ? epoch() : given[item];
                finish_frame(*std::exchange(d_frame_start, std::nullopt));
            }
        }
    }

    void finish_frame(std::uint64_t start)
    {
        if (d_after_missing > start && d_is_lost) {
            return;
        }
        if (d_after_missing > start || d_epoch_start > start) {
            count_bad_slot(start,
                           "a subband has no report, or the statistics changed within "
                           "the frame; nothing is sent");
            return;
        }
        d_report.statistics =
            kernel::sends_statistics(d_report.version, d_sent_in_epoch++, d_repeat)
                ? d_statistics
                : kernel::bytes();
        message_port_pub(
            tags::radio().report,
            pmt::cons(pmt::make_dict(), to_pmt(kernel::pack_report(scheme(), d_report))));
    }

    std::size_t d_frame_bytes;
    std::uint64_t d_repeat;
    kernel::wire_report d_report;
    kernel::bytes d_statistics;
    bool d_is_lost = false;
    awaited d_numbers;
    std::optional<std::uint64_t> d_frame_start;
    std::uint64_t d_epoch_start = 0;
    std::uint64_t d_after_missing = 0;
    std::uint64_t d_sent_in_epoch = 0;
};

} // namespace

report_packer::sptr report_packer::make(const kernel::waveform& waveform,
                                        kernel::scheme::sptr scheme,
                                        int user,
                                        int repeat)
{
    return gnuradio::make_block_sptr<report_packer_impl>(
        waveform, required(who, std::move(scheme)), user, repeat);
}

} // namespace gr::tuckercb
