// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "schemes/tdc_auto/normalizer.h"
#include "schemes/tdc_auto/observer.h"
#include "schemes/tdc_auto/path_search.h"
#include "schemes/tdc_auto/report_code.h"
#include "tracking/jump_detector.h"

namespace gr::tuckercb::kernel
{

/// What only the UE knows, and the choices that it makes from that. None of it is part
/// of the format.
class auto_encoder
{
public:
    /// Both must outlive it. A `track` is always the one that its reports build.
    auto_encoder(const path_grid& grid, const path_search& search);

    /// Takes a report's items, with `track` at the first. Returns false if the channel
    /// has become another one, which is learnt faster from nothing.
    bool see(const sample* items, int length, const channel_track& track);

    /// So many steps pass unseen.
    void skip(int steps, const channel_track& track);

    /// The report's next digit, with so many of its `bits` left.
    int next_digit(const channel_track& track, double room, int bits);

    /// After the last digit of a report.
    void follow_updates(const channel_track& track);

    /// The numbers that bring the track nearest to the channel.
    ring_report search(const ring_code& code, const channel_track& track);

    /// The Tucker basis was renewed.
    void turn(const mode_transform& by);

    void serialize(archive& state);

private:
    /// `d_water` over the squared step of the ring code.
    static constexpr double water_share = 0.15;

    /// A coordinate as the UE knows it.
    struct known_coordinate {
        /// Takes the value of a step.
        void see(std::optional<std::complex<double>> value,
                 const channel_track& track,
                 int coordinate,
                 double water);

        fading_observer filter;
        /// The values of the present report's steps, without their noise.
        std::array<std::complex<double>, 16> steps{};
        double power = 0.0;
        int count = 0;
    };

    void remember(const std::optional<planar>& slot, const planar& along_paths);
    fading_series series_along(const planar& vector) const;
    void move_states(const std::function<planar(planar)>& move);
    planar own_forecast(const channel_track& track) const;
    planar wanted(const channel_track& track, int coordinates) const;

    model_update choose_update(const channel_track& track, double room, int bits);
    model_update common_update(const channel_track& track);
    model_update path_spectrum_update(const channel_track& track);
    model_update path_update(const channel_track& track, double room);

    const path_search* d_search;
    normalizer d_normalizer;
    jump_detector d_jumps;
    /// The latest steps, newest first.
    std::deque<std::optional<planar>> d_slots;
    /// For each coordinate of the track, and for each of the paths'.
    std::vector<known_coordinate> d_known;
    std::vector<fading_series> d_series;
    /// The update that is being sent, and how many of its digits are out.
    model_update d_update;
    std::size_t d_sent = 0;
    /// The power of an error that is just worth a bit.
    double d_water = 0.01;
    /// As `path_search` gives it, over the recent searches.
    double d_sharpness = 0.0;
    /// What has been looked at in this report, and when to look for a path again.
    struct {
        int fits, next_fit, searches, wait, pause;
    } d_looks{};
};

} // namespace gr::tuckercb::kernel
