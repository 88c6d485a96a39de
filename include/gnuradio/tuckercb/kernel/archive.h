// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tuckercb/kernel/types.h>

#include <array>
#include <cstring>
#include <optional>
#include <stdexcept>
#include <type_traits>

namespace gr::tuckercb::kernel
{

/// Saves the state of an object, or loads it into a new one that has the same settings.
/// One method lists the members for both directions:
///
///     void serialize(archive& state) { state(d_past, d_level); }
///
/// A member is plain data without pointers, has such a method itself, or is a list or
/// an optional of those. The bytes are no stored format: only the same build can load
/// them.
class archive
{
public:
    /// For saving.
    archive() = default;
    /// For loading.
    explicit archive(bytes saved) : d_bytes(std::move(saved)), d_is_loading(true) {}

    bool is_loading() const { return d_is_loading; }
    const bytes& saved() const { return d_bytes; }

    template <typename... Members>
    void operator()(Members&... members)
    {
        (visit(members, 0), ...);
    }

private:
    // The `int` gives the others precedence over the last.
    template <typename Object>
    auto visit(Object& object, int) -> decltype(object.serialize(*this))
    {
        object.serialize(*this);
    }

    template <typename List>
    auto visit(List& list, int) -> decltype(list.resize(0))
    {
        std::uint64_t size = list.size();
        (*this)(size);
        list.resize(size);
        for (auto& value : list) {
            (*this)(value);
        }
    }

    template <typename Value, std::size_t Size>
    void visit(std::array<Value, Size>& list, int)
    {
        for (Value& value : list) {
            (*this)(value);
        }
    }

    template <typename Value>
    void visit(std::optional<Value>& value, int)
    {
        bool has_value = value.has_value();
        (*this)(has_value);
        if (has_value) {
            (*this)(value ? *value : value.emplace());
        } else {
            value.reset();
        }
    }

    template <typename Value>
    void visit(Value& value, long)
    {
        static_assert(std::is_trivially_copyable_v<Value> && !std::is_pointer_v<Value>);
        const std::size_t end = d_next + sizeof value;
        if (!d_is_loading) {
            d_bytes.resize(end);
            std::memcpy(&d_bytes[d_next], &value, sizeof value);
        } else if (end <= d_bytes.size()) {
            std::memcpy(static_cast<void*>(&value), &d_bytes[d_next], sizeof value);
        } else {
            throw std::invalid_argument("archive: the saved state is truncated");
        }
        d_next = end;
    }

    bytes d_bytes;
    bool d_is_loading = false;
    std::size_t d_next = 0;
};

} // namespace gr::tuckercb::kernel
