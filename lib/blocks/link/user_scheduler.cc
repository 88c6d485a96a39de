// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/tuckercb/user_scheduler.h>

#include "blocks/slot_block.h"
#include "kernel/checks.h"

#include <gnuradio/tuckercb/kernel/scheduler.h>
#include <gnuradio/tuckercb/tags.h>

#include <Eigen/Core>

namespace gr::tuckercb
{
namespace
{

/// Powers in even steps of decibels.
struct scale {
    double first;
    double step;
    int last;

    int level_of(double power) const
    {
        const double place = std::round((10.0 * std::log10(power) - first) / step);
        return place > 0.0 ? static_cast<int>(std::min<double>(place, last)) : 0;
    }
    double power_of(int level) const
    {
        return std::pow(10.0, 0.1 * (first + step * level));
    }
};

constexpr scale gains{ -30.0, 1.5, 31 };
constexpr scale errors{ 2.0, -4.0, 7 };

class channel_quality_impl : public channel_quality, public slot_block
{
public:
    explicit channel_quality_impl(const kernel::layout& layout)
        : gr::sync_block("channel_quality",
                         channel_ports(2, 2, layout.item_length()),
                         gr::io_signature::make(1, 1, 1)),
          slot_block(layout), d_layout(layout)
    {
    }

private:
    bool take_tag(const gr::tag_t& /*tag*/) override { return false; }

    void process(const slot_run& run) override
    {
        for (std::size_t slot = 0; slot < run.slots; ++slot) {
            double along = 0.0;
            double whole = 0.0;
            for (int subband = 0; subband < d_layout.subbands(); ++subband) {
                const auto part = [&](int port) -> Eigen::VectorXcd {
                    return Eigen::VectorXcf::Map(
                               d_layout.subband(
                                   d_layout.item(run.input<gr_complex>(port), slot),
                                   subband),
                               d_layout.antennas())
                        .cast<std::complex<double>>();
                };
                const Eigen::VectorXcd channel = part(0);
                along += std::norm(part(1).normalized().dot(channel));
                whole += channel.squaredNorm();
            }
            run.output<std::uint8_t>(0)[slot] =
                gains.level_of(along / d_layout.item_length()) << 3 |
                errors.level_of(std::max(whole / along - 1.0, 1e-9));
        }
    }

    kernel::layout d_layout;
};

gr::io_signature::sptr directions_and_qualities(const kernel::layout& layout, int users)
{
    std::vector<int> sizes(users, item_size<gr_complex>(layout.item_length()));
    sizes.push_back(1);
    return gr::io_signature::makev(2 * users, 2 * users, sizes);
}

class user_scheduler_impl : public user_scheduler, public slot_block
{
public:
    user_scheduler_impl(const kernel::layout& layout,
                        int users,
                        double snr,
                        kernel::scheduler picker)
        : gr::sync_block("user_scheduler",
                         directions_and_qualities(layout, users),
                         channel_ports(users, users, layout.item_length())),
          slot_block(layout), d_layout(layout), d_scheduler(std::move(picker)),
          d_users(users)
    {
        user_scheduler_impl::set_snr(snr);
    }

    void set_snr(double decibels) override
    {
        const auto held = lock();
        d_snr = std::pow(
            10.0, 0.1 * kernel::in_range(name(), "snr (dB)", decibels, -300.0, 300.0));
    }

private:
    void process(const slot_run& run) override
    {
        const std::size_t users = d_users.size();
        std::vector<gr_complex*> beams(users);
        for (std::size_t slot = 0; slot < run.slots; ++slot) {
            for (std::size_t user = 0; user < users; ++user) {
                const std::uint8_t quality = run.input<std::uint8_t>(users + user)[slot];
                d_users[user] = { d_layout.item(run.input<gr_complex>(user), slot),
                                  d_snr * d_layout.antennas() *
                                      gains.power_of(quality >> 3),
                                  errors.power_of(quality & 7) };
                beams[user] = d_layout.item(run.output<gr_complex>(user), slot);
            }
            const std::vector<kernel::grant> grants = d_scheduler.choose(d_users);
            d_scheduler.account(grants);
            d_scheduler.beams(d_users, grants, beams.data());
        }
    }

    kernel::layout d_layout;
    kernel::scheduler d_scheduler;
    std::vector<kernel::candidate> d_users;
    double d_snr = 0.0;
};

} // namespace

channel_quality::sptr channel_quality::make(const kernel::layout& layout)
{
    return gnuradio::make_block_sptr<channel_quality_impl>(
        layout.with_one_receiver("channel_quality"));
}

user_scheduler::sptr user_scheduler::make(
    const kernel::layout& layout, int users, double snr, int most_served, double memory)
{
    kernel::scheduler picker(layout, users, most_served, memory);
    return gnuradio::make_block_sptr<user_scheduler_impl>(
        layout, users, snr, std::move(picker));
}

} // namespace gr::tuckercb
