// SPDX-License-Identifier: GPL-3.0-or-later
#include "storage.h"

#include <sys/mman.h>

#include <algorithm>
#include <deque>
#include <mutex>
#include <new>

namespace gr::tuckercb::kernel
{
namespace
{

constexpr std::align_val_t cache_line{ 64 };
constexpr std::size_t huge_page = std::size_t{ 2 } << 20U;

// A large table goes straight back to the system when it is freed. In the heap, tables of
// changing size would leave holes, and the process would grow with each update.
std::shared_ptr<void> map_pages(std::size_t size)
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
    return { aligned, [=](void*) { munmap(start, size + huge_page); } };
}

/// The last few tables that were freed. An update takes them over, which saves the sixth
/// of its time that the system would spend on clearing new pages.
class spare_pages
{
public:
    std::shared_ptr<void> take(std::size_t size)
    {
        const std::lock_guard lock(d_mutex);
        const auto found = std::find_if(d_spares.begin(),
                                        d_spares.end(),
                                        [&](auto& spare) { return spare.first == size; });
        if (found == d_spares.end()) {
            return map_pages(size);
        }
        std::shared_ptr<void> pages = std::move(found->second);
        d_spares.erase(found);
        d_held -= size;
        return pages;
    }

    void keep(std::size_t size, std::shared_ptr<void> pages)
    {
        const std::lock_guard lock(d_mutex);
        d_spares.emplace_back(size, std::move(pages));
        for (d_held += size; d_held > most_held; d_spares.pop_front()) {
            d_held -= d_spares.front().first;
        }
    }

private:
    static constexpr std::size_t most_held = 10 * huge_page;

    std::mutex d_mutex;
    std::deque<std::pair<std::size_t, std::shared_ptr<void>>> d_spares;
    std::size_t d_held = 0;
};

} // namespace

std::shared_ptr<void> allocate_aligned(std::size_t size)
{
    if (size >= huge_page / 4) {
        static const auto spares = std::make_shared<spare_pages>();
        size = (size + huge_page - 1) / huge_page * huge_page;
        std::shared_ptr<void> pages = spares->take(size);
        return { pages.get(),
                 [size, pages, owner = spares](void*) { owner->keep(size, pages); } };
    }
    return { operator new(size, cache_line),
             [](void* memory) { operator delete(memory, cache_line); } };
}

} // namespace gr::tuckercb::kernel
