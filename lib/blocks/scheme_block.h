// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "blocks/slot_block.h"

#include <gnuradio/tuckercb/kernel/scheme.h>

namespace gr::tuckercb
{

/// Returns the scheme, and refuses a null one.
kernel::scheme::sptr required(const std::string& who, kernel::scheme::sptr scheme);

gr::io_signature::sptr report_port(const kernel::scheme& scheme);

/// A block that reads reports. It compares what their stream says of itself with its own
/// scheme and with the statistics that it has been given.
class report_block : public slot_block
{
protected:
    explicit report_block(kernel::scheme::sptr scheme);

    /// Throws `std::invalid_argument` for a bad message.
    virtual void take_statistics(const kernel::bytes& message, std::uint64_t slot) = 0;

    /// The reports from this slot on were made without statistics.
    virtual void forget_statistics(std::uint64_t slot) = 0;

    bool take_tag(const gr::tag_t& tag) override;

    /// Whether the reports of this run were made with the statistics in force, for all
    /// that can be known. Call it once for each run.
    bool in_step(const slot_run& run);

    /// The stamp of each slot, or 0, which no report with memory has. None for a scheme
    /// without memory.
    std::vector<std::uint32_t> stamps(const slot_run& run);

    /// Whether the stream has ever said what made its reports.
    bool is_described() const { return d_described_at || d_is_stamped; }

    const kernel::scheme& scheme() const { return *d_scheme; }
    /// As `kernel::link_end::epoch`.
    std::uint32_t epoch() const { return d_epoch; }

private:
    kernel::scheme::sptr d_scheme;
    std::uint32_t d_epoch = 0;
    std::optional<std::uint32_t> d_stream_epoch;
    std::optional<std::uint64_t> d_described_at;
    awaited d_statistics;
    bool d_is_stamped = false;
};

} // namespace gr::tuckercb
