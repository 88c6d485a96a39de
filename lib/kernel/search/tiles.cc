// SPDX-License-Identifier: GPL-3.0-or-later
#include "tiles.h"

#include <sys/mman.h>
#include <volk/volk_malloc.h>

#include <new>

namespace gr::tuckercb::kernel
{
namespace
{

constexpr std::size_t huge_page = std::size_t{ 2 } << 20U;

// A large table goes straight back to the system when it is freed. In the heap, tables of
// changing size would leave holes, and the process would grow with each update.
std::shared_ptr<float> map_floats(std::size_t size)
{
    std::size_t room = size + huge_page;
    void* const start =
        mmap(nullptr, room, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (start == MAP_FAILED) {
        throw std::bad_alloc();
    }
    void* aligned = start;
    std::align(huge_page, size, aligned, room);
#ifdef MADV_HUGEPAGE
    // Faulting in small pages would take longer than computing what goes into them.
    madvise(aligned, size, MADV_HUGEPAGE);
#endif
    return { static_cast<float*>(aligned),
             [=](float*) { munmap(start, size + huge_page); } };
}

} // namespace

tile_storage::tile_storage(std::size_t floats)
{
    const std::size_t size = floats * sizeof(float);
    d_floats =
        size >= huge_page
            ? map_floats(size)
            : std::shared_ptr<float>(
                  static_cast<float*>(volk_malloc(size, tile_width * sizeof(float))),
                  volk_free);
    if (!d_floats) {
        throw std::bad_alloc();
    }
}

} // namespace gr::tuckercb::kernel
