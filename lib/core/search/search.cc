// SPDX-License-Identifier: GPL-3.0-or-later
#include "search.h"

#include "checks.h"

#include <gnuradio/tuckercb/kernel/scheme.h>

#include <numeric>

namespace gr::tuckercb::kernel
{

search_kind search_kind_of(const scheme& owner)
{
    if (owner.options().count("search") == 0) {
        return search_kind::exact;
    }
    return static_cast<search_kind>(one_of(owner.name(),
                                           "search",
                                           owner.settings().text_option("search"),
                                           { "exact", "fast" }));
}

codeword_search::uptr codeword_search::make(const rotated_list& list, search_kind kind)
{
    uptr fast = kind == search_kind::fast ? make_fast_search(list) : nullptr;
    return fast ? std::move(fast) : make_exact_search(list);
}

std::size_t head_leaving(const std::vector<double>& powers, double share)
{
    double rest = share * std::accumulate(powers.begin(), powers.end(), 0.0);
    std::size_t head = powers.size();
    while (head > 1 && (rest -= powers[head - 1]) > 0.0) {
        --head;
    }
    return head;
}

} // namespace gr::tuckercb::kernel
