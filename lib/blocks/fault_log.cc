// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/tuckercb/fault_log.h>

namespace gr::tuckercb
{

std::optional<std::string> fault_log::error() const
{
    const std::lock_guard held(d_guard);
    return d_error;
}

std::map<std::string, std::uint64_t> fault_log::warnings() const
{
    const std::lock_guard held(d_guard);
    return d_warnings;
}

void fault_log::fail(const std::string& cause)
{
    const std::lock_guard held(d_guard);
    if (!d_error) {
        d_error = cause;
        d_log->error("cannot go on: {}", cause);
    }
}

void fault_log::warn(const std::string& warning)
{
    if (count_warning(warning) == 1) {
        d_log->warn("{}", warning);
    }
}

void fault_log::warn_often(const std::string& warning, const std::string& place)
{
    if (const std::uint64_t count = count_warning(warning); (count & (count - 1)) == 0) {
        d_log->warn("{}{} ({} so far)", place, warning, count);
    }
}

// A warning can quote its input, so a bad stream could make ever new ones.
std::uint64_t fault_log::count_warning(const std::string& warning)
{
    constexpr std::size_t most_kinds = 32;
    const std::lock_guard held(d_guard);
    const bool fits = d_warnings.size() < most_kinds || d_warnings.count(warning) > 0;
    return ++d_warnings[fits ? warning : "other warnings"];
}

} // namespace gr::tuckercb
