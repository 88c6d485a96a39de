// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/tuckercb/kernel/correlation_estimator.h>

#include "algebra.h"
#include "checks.h"
#include "statistics/timing.h"

#include <utility>

namespace gr::tuckercb::kernel
{
namespace
{

constexpr auto who = "correlation_estimator";

/// Snapshots enter the sum this many at a time, as one matrix product.
constexpr int batch = 128;

estimator_settings in_snapshots(estimator_settings settings)
{
    in_range(who, "window", settings.window, 1, std::numeric_limits<int>::max());
    in_range(who, "loading", settings.loading, 0.0, 1e6);
    if (settings.forgetting) {
        if (!(*settings.forgetting > 0.0 && *settings.forgetting <= 1.0)) {
            refuse(who,
                   "forgetting is ",
                   *settings.forgetting,
                   ", but must be above 0 and at most 1");
        }
    }
    const int count = settings.receivers * (settings.form == correlation_form::pooled
                                                ? std::exchange(settings.subbands, 1)
                                                : 1);
    settings.window = static_cast<int>(std::min<std::int64_t>(
        std::int64_t{ settings.window } * count, std::numeric_limits<int>::max()));
    if (settings.forgetting) {
        settings.forgetting = std::pow(*settings.forgetting, 1.0 / count);
    }
    return settings;
}

} // namespace

correlation_estimator::correlation_estimator(int antennas,
                                             const estimator_settings& settings)
    : d_layout(layout::flat(who, antennas, settings.subbands)
                   .with_receivers(settings.receivers, who)),
      d_settings(in_snapshots(settings)), d_length(antennas * d_settings.subbands),
      d_capacity(settings.forgetting && !keeps_rows() ? batch : d_settings.window),
      d_sum(keeps_rows() ? matrix() : matrix(antennas, antennas))
{
    if (keeps_rows() && settings.loading > 0.0) {
        refuse(who,
               "loading is ",
               settings.loading,
               ", but must be 0 with several subbands, or for a scheme that learns from "
               "snapshots");
    }
    check_storage(who,
                  "a window of " + std::to_string(settings.window) + " slots",
                  static_cast<double>(d_capacity) * d_length);
    d_snapshots.resize(static_cast<std::size_t>(d_capacity) * d_length);
}

bool correlation_estimator::add(const sample* channel)
{
    bool all = true;
    for (int subband = 0; subband < d_layout.subbands(); subband += d_settings.subbands) {
        bool any = false;
        for (int receiver = 0; receiver < d_layout.receivers(); ++receiver) {
            any = add_snapshot(d_layout.subband(channel, subband, receiver)) || any;
        }
        all = all && any;
    }
    return all;
}

correlation correlation_estimator::current()
{
    if (keeps_rows()) {
        return correlation(factor());
    }
    return correlation(empty() ? matrix::identity(d_length) : estimate());
}

bool correlation_estimator::add_snapshot(const sample* channel)
{
    if (!has_direction(channel, d_length)) {
        return false;
    }
    std::copy_n(
        channel, d_length, &d_snapshots[static_cast<std::size_t>(d_next) * d_length]);
    d_next = (d_next + 1) % d_capacity;
    d_stored = std::min(d_stored + 1, d_capacity);
    if (d_settings.forgetting && !keeps_rows() && d_stored == d_capacity) {
        fold_stored();
    }
    return true;
}

void correlation_estimator::reset()
{
    d_stored = d_next = 0;
    d_weight = 0.0;
    view(d_sum).setZero();
}

// A window is summed afresh each time: subtracting what leaves it would keep the
// rounding error of a strong snapshot for ever.
void correlation_estimator::fold_stored()
{
    const double forgetting = d_settings.forgetting.value_or(1.0);
    const double kept = d_settings.forgetting ? std::pow(forgetting, d_stored) : 0.0;
    view(d_sum) *= kept;
    d_weight *= kept;
    for (int first = 0; first < d_stored; first += batch) {
        Eigen::MatrixXcd columns(d_length, std::min(batch, d_stored - first));
        for (int i = 0; i < columns.cols(); ++i) {
            const double weight = std::pow(forgetting, d_stored - 1 - first - i);
            const std::size_t start = static_cast<std::size_t>(first + i) * d_length;
            columns.col(i) = std::sqrt(weight) * widen(&d_snapshots[start], d_length);
            d_weight += weight;
        }
        view(d_sum) += outer_product(columns);
    }
    if (d_settings.forgetting) {
        d_stored = d_next = 0;
    }
}

correlation_factor correlation_estimator::factor() const
{
    correlation_factor result{ d_length / d_settings.subbands, d_settings.subbands, {} };
    const auto first = d_snapshots.begin();
    result.rows.resize(static_cast<std::size_t>(d_stored) * d_length);
    std::rotate_copy(first,
                     first + d_next * d_length,
                     first + d_stored * d_length,
                     result.rows.begin());

    Eigen::ArrayXd weights(d_stored);
    for (int i = 0; i < d_stored; ++i) {
        weights[i] = std::pow(d_settings.forgetting.value_or(1.0), d_stored - 1 - i);
    }
    weights = (weights / weights.sum()).sqrt();
    for (int i = 0; i < d_stored; ++i) {
        parts_of(&result.rows[i * d_length], d_length) *= static_cast<float>(weights[i]);
    }
    if (d_settings.form != correlation_form::snapshots) {
        remove_timing_offsets(result);
    }
    return result;
}

matrix correlation_estimator::estimate()
{
    if (keeps_rows()) {
        refuse(who, "with several subbands the estimate is a factor, not a matrix");
    }
    fold_stored();
    matrix result = d_sum;
    if (d_weight > 0.0) {
        auto values = view(result);
        values *= 1.0 / d_weight;
        values.diagonal().array() +=
            d_settings.loading * values.trace().real() / d_length;
    }
    return result;
}

periodic_estimator::periodic_estimator(int antennas,
                                       const estimator_settings& settings,
                                       int interval,
                                       bool hold)
    : d_estimator(antennas, settings),
      d_length(antennas * settings.subbands * settings.receivers),
      d_interval(in_range(who, "interval", interval, 1, std::numeric_limits<int>::max())),
      d_hold(hold)
{
}

bool periodic_estimator::begin_slot()
{
    const bool is_due =
        d_waited == d_interval && !(d_hold && d_has_updated) && !d_estimator.empty();
    d_waited = d_waited % d_interval + 1;
    d_has_updated = d_has_updated || is_due;
    return is_due;
}

bool periodic_estimator::add(const sample* channel)
{
    return d_hold && d_has_updated ? has_direction(channel, d_length)
                                   : d_estimator.add(channel);
}

bool periodic_estimator::restart()
{
    d_estimator.reset();
    d_waited = 0;
    return std::exchange(d_has_updated, false);
}

} // namespace gr::tuckercb::kernel
