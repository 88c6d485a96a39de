// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>
#include <optional>

namespace gr::tuckercb::kernel
{

/// Guesses which frame is on the air, so that the station stays just ahead of it.
///
/// A radio takes samples until its buffer is full, and beams that wait there grow old.
/// The users' reports tell what has gone out. Between them, and without them, time does.
/// Times are in seconds since the start.
class air_clock
{
public:
    /// `latency` is how long after a frame was made its report may come.
    air_clock(std::optional<double> frames_per_second, double latency);

    /// Returns true if the air has run dry because reports take longer than the latency,
    /// which then grows.
    bool hear(std::uint64_t slot, double now);

    bool is_due(std::uint64_t slot, double now);

private:
    struct mark {
        double frames;
        double time;
    };

    /// By how many frames the station runs ahead of the reports.
    std::uint64_t lead() const;
    void measure_rate(const mark& latest);
    bool has_run_dry(const mark& latest);

    bool d_is_rate_given;
    std::optional<double> d_rate;
    double d_latency;
    mark d_latest;
    std::optional<mark> d_measured_since;
    double d_deficit = 0.0; ///< The seconds of air that were lost.
    bool d_has_waited = false;
};

} // namespace gr::tuckercb::kernel
