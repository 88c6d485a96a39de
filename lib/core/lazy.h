// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <functional>
#include <mutex>
#include <optional>

namespace gr::tuckercb::kernel
{

/// A costly value that is made on first use, once, whichever thread asks.
template <typename Value>
class lazy
{
public:
    explicit lazy(std::function<Value()> make) : d_make(std::move(make)) {}

    const Value& get() const
    {
        const std::lock_guard lock(d_mutex);
        if (!d_value) {
            d_value.emplace(d_make());
        }
        return *d_value;
    }

private:
    std::function<Value()> d_make;
    mutable std::mutex d_mutex;
    mutable std::optional<Value> d_value;
};

} // namespace gr::tuckercb::kernel
