// SPDX-License-Identifier: GPL-3.0-or-later

#include "base_codebook.h"

#include "kernel/checks.h"
#include "kernel/random.h"

#include <cmath>

namespace gr::tuckercb::kernel
{
namespace
{

codeword_table random_table(int dimensions, int bits, std::uint64_t seed)
{
    portable_normal normal{ splitmix64(seed) };
    return { std::size_t{ 1 } << bits, dimensions, [&](std::size_t, auto* codeword) {
                for (int i = 0; i < dimensions; ++i) {
                    const double real = normal();
                    codeword[i] = { real, normal() };
                }
            } };
}

} // namespace

base_codebook::base_codebook(const scheme& owner,
                             int dimensions,
                             int bits,
                             std::uint64_t seed)
    : d_table([=] {
          const std::string key =
              "random " + to_string({ dimensions, bits }) + " " + std::to_string(seed);
          return shared_table(key, [&] { return random_table(dimensions, bits, seed); });
      })
{
    check_listable(owner, dimensions, bits);
}

void check_listable(const scheme& owner, int dimensions, int bits)
{
    if (owner.bits() < 1) {
        refuse(owner.name(), "bits is ", owner.bits(), ", but must be at least 1");
    }
    check_storage(owner.name(),
                  "a codebook of " + std::to_string(bits) + " bits for " +
                      std::to_string(dimensions) + " antennas",
                  std::ldexp(dimensions, bits));
}

codeword_table::sptr shared_table(const std::string& key,
                                  const std::function<codeword_table()>& make)
{
    static std::mutex mutex;
    static std::map<std::string, std::weak_ptr<const codeword_table>> tables;

    const std::lock_guard lock(mutex);
    for (auto entry = tables.begin(); entry != tables.end();) {
        entry = entry->second.expired() ? tables.erase(entry) : std::next(entry);
    }
    codeword_table::sptr table = tables[key].lock();
    if (!table) {
        table = std::make_shared<const codeword_table>(make());
        tables[key] = table;
    }
    return table;
}

} // namespace gr::tuckercb::kernel
