// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/logger.h>
#include <gnuradio/tuckercb/api.h>

#include <map>
#include <mutex>
#include <optional>

namespace gr::tuckercb
{

/// What went wrong in a block. Every block is one, and any thread may ask it.
///
/// GNU Radio has no way to hand a block's failure to the caller of `run()`, so a program
/// asks `error()` before it trusts a result.
class TUCKERCB_API fault_log
{
public:
    virtual ~fault_log() = default;

    /// Why the block gave up and ended its stream, if it did.
    std::optional<std::string> error() const;

    /// Each warning so far, and how often it applied.
    std::map<std::string, std::uint64_t> warnings() const;

protected:
    void log_to(gr::logger_ptr logger) { d_log = std::move(logger); }

    /// Keeps the first error.
    void fail(const std::string& cause);

    /// Logs a warning the first time, and counts it each time.
    void warn(const std::string& warning);

    /// For what may happen in every slot. It is logged the 1st, 2nd, 4th, 8th, ... time.
    void warn_often(const std::string& warning, const std::string& place = "");

    /// Calls `step`, and tells whether it ended without an exception. One that left the
    /// block would end its thread alone, and leave the flowgraph hanging.
    template <typename Step>
    bool guarded(const Step& step)
    {
        try {
            step();
            return true;
        } catch (const std::bad_alloc&) {
            fail("out of memory");
        } catch (const std::exception& error) {
            fail(error.what());
        }
        return false;
    }

private:
    std::uint64_t count_warning(const std::string& warning);

    gr::logger_ptr d_log;
    mutable std::mutex d_guard;
    std::optional<std::string> d_error;
    std::map<std::string, std::uint64_t> d_warnings;
};

} // namespace gr::tuckercb
