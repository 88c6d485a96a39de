// SPDX-License-Identifier: GPL-3.0-or-later

#include "tiles.h"

#include <sys/mman.h>
#include <volk/volk_malloc.h>

#include <new>

namespace gr::tuckercb::kernel
{

tile_storage::tile_storage(std::size_t floats) : d_floats(nullptr, volk_free)
{
    constexpr std::size_t huge_page = std::size_t{ 2 } << 20U;
    const std::size_t size = floats * sizeof(float);
    const bool huge = size >= huge_page;
    d_floats.reset(static_cast<float*>(
        volk_malloc(size, huge ? huge_page : tile_width * sizeof(float))));
    if (!d_floats) {
        throw std::bad_alloc();
    }
#ifdef MADV_HUGEPAGE
    // Faulting in small pages would take longer than computing what goes into them.
    if (huge) {
        madvise(d_floats.get(), size, MADV_HUGEPAGE);
    }
#endif
}

} // namespace gr::tuckercb::kernel
