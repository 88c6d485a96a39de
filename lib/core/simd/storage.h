// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <memory>

namespace gr::tuckercb::kernel
{

/// Uninitialised bytes, aligned for any SIMD target.
std::shared_ptr<void> allocate_aligned(std::size_t size);

/// An uninitialised array for a table.
template <typename Value>
class aligned_array
{
public:
    explicit aligned_array(std::size_t size = 0)
        : d_memory(allocate_aligned(size * sizeof(Value)))
    {
    }

    Value* data() { return static_cast<Value*>(d_memory.get()); }
    const Value* data() const { return static_cast<const Value*>(d_memory.get()); }

private:
    std::shared_ptr<void> d_memory;
};

} // namespace gr::tuckercb::kernel
