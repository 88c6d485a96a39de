// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tuckercb/kernel/types.h>

#include <memory>

namespace gr::tuckercb::kernel
{

class archive;

/// A scheme's own work at one end of one user's link. An object only encodes or only
/// decodes, and may remember what it has coded.
///
/// `encoder` and `decoder` drive it, and keep the ends in step: at the station, a coder
/// gets the same reports, statistics and skips, in the same order, as the user's had.
///
/// If the scheme has a `report_timing`, the coder is called only for the slots that have
/// a report, and `extrapolate` gives the directions between them.
class TUCKERCB_API coder
{
public:
    virtual ~coder() = default;

    /// `channels` is slots x item, and each has a direction; with several horizons it is
    /// slots x horizons x item. `reports` is slots x bytes, and starts as zeros. The
    /// bytes must not depend on how the slots are cut into calls.
    virtual void
    encode(const sample* channels, std::size_t slots, std::uint8_t* reports) = 0;

    /// Writes a direction for each report, each layer at unit norm. Returns the slots
    /// whose bytes are no report; their directions are zero.
    virtual std::vector<std::size_t>
    decode(const std::uint8_t* reports, std::size_t slots, sample* directions) = 0;

    /// The bits of a report without its padding.
    virtual int payload_bits(const std::uint8_t* report) const = 0;

    /// A copy with the same memory, to which an encoder goes back when a report is lost.
    virtual std::unique_ptr<coder> clone() const = 0;

    /// Saves that memory, or loads it into a new coder, and returns true. Without this,
    /// an end with memory can be copied, but not sent to another process.
    virtual bool serialize(archive& /*state*/) { return false; }

    /// Takes what the scheme made of a correlation, without the message's frame.
    virtual void set_statistics(const bytes& /*payload*/) {}

    /// The next report comes so many slots late: that long after the last report that
    /// both ends have, plus the scheme's period.
    virtual void skip(std::uint64_t /*slots*/) {}

    /// At the station: writes the direction that it expects so many slots after its last
    /// report, if it has a better guess than that report's. It is asked after a loss, and
    /// in slots 1 to period - 1 of the scheme's own period.
    virtual bool extrapolate(std::uint64_t ahead, sample* direction) const
    {
        return foresee(ahead, direction);
    }
    /// The released name of `extrapolate`, which a coder may override instead.
    virtual bool foresee(std::uint64_t /*ahead*/, sample* /*direction*/) const
    {
        return false;
    }
};

} // namespace gr::tuckercb::kernel
