// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tuckercb/kernel/scheme.h>

namespace gr::tuckercb::kernel
{

/// Whether an end holds something of the reports so far.
inline bool keeps_reports(const scheme& feedback)
{
    return feedback.has_memory() || feedback.timing().period > 1;
}

/// A coder, and the stamp that names all that it has been given. Two with the same stamp
/// are in step.
class coder_in_step
{
public:
    /// The scheme must outlive it.
    explicit coder_in_step(const scheme& feedback) : d_scheme(feedback) {}
    coder_in_step(const coder_in_step& other);

    /// Whether it holds something of a report.
    bool has_begun() const { return d_stamp != 0; }

    /// The slots from its last report to `slot`, without either. Here only those count in
    /// which a report is due.
    std::uint64_t gap_before(std::uint64_t slot) const;

    /// Gives the coder these statistics, if it has others, and the gap before its next
    /// report. Both ends do this only for a report, so they do it at the same places.
    void prepare(const bytes& statistics, std::uint32_t epoch, std::uint64_t gap);

    /// The stamp that a report would have after such a `prepare`.
    std::uint32_t
    stamp_for(const std::uint8_t* report, std::uint32_t epoch, std::uint64_t gap) const;

    /// The same for the next report after the last `prepare` or `record`.
    std::uint32_t stamp_for(const std::uint8_t* report) const
    {
        return stamp_for(report, d_epoch, d_gap);
    }

    /// Adds a report of the coder to its history, and returns its stamp.
    std::uint32_t record(const std::uint8_t* report, std::uint64_t slot);

    void serialize(archive& state);

    /// After `prepare`.
    coder& get() { return *d_coder; }

private:
    const scheme& d_scheme;
    std::unique_ptr<coder> d_coder;
    std::uint32_t d_epoch = 0;
    std::uint64_t d_gap = 0;
    std::uint32_t d_stamp = 0; ///< 0 before the first report.
    std::uint64_t d_last_slot = 0;
};

} // namespace gr::tuckercb::kernel
