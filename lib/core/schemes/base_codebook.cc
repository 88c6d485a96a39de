// SPDX-License-Identifier: GPL-3.0-or-later
#include "base_codebook.h"

#include "checks.h"
#include "random.h"
#include "schemes/packing.h"

#include <algorithm>
#include <cmath>

namespace gr::tuckercb::kernel
{
namespace
{

using table_maker = std::function<codeword_table::sptr()>;

/// Returns the table that is in use under `key`, or else the one that `make` gives.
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

std::string key_of(const std::string& kind, int count, int dimensions, std::uint64_t seed)
{
    return kind + " " + to_string({ count, dimensions }) + " " + std::to_string(seed);
}

codeword_table random_table(std::size_t count, int dimensions, std::uint64_t seed)
{
    portable_normal normal{ splitmix64(seed) };
    return { count,
             dimensions,
             [&](std::size_t, auto* codeword) {
                 for (int i = 0; i < dimensions; ++i) {
                     const double real = normal();
                     codeword[i] = { real, normal() };
                 }
             },
             /*random=*/true };
}

/// The codewords are taken in single precision, as the fingerprint takes them.
table_maker own_table(const scheme& owner, const matrix& rows, int dimensions, int bits)
{
    if (rows.rows() != 1 << bits || rows.columns() != dimensions) {
        refuse(owner.name(),
               "the base codebook has ",
               rows.rows(),
               " codewords of ",
               rows.columns(),
               " entries, but ",
               bits,
               " bits for ",
               dimensions,
               " antennas need ",
               1 << bits,
               " of ",
               dimensions);
    }
    std::vector<sample> values(rows.data(), rows.data() + rows.size());
    for (std::size_t at = 0; at < values.size(); at += dimensions) {
        if (!has_direction(&values[at], dimensions)) {
            refuse(owner.name(),
                   "codeword ",
                   at / dimensions,
                   " of the base codebook is all zero or not finite");
        }
    }
    return [values = std::move(values), dimensions] {
        return std::make_shared<codeword_table>(
            values.size() / dimensions,
            dimensions,
            [&](std::size_t index, auto* codeword) {
                std::copy_n(&values[index * dimensions], dimensions, codeword);
            });
    };
}

table_maker
checked_maker(const scheme& owner, int dimensions, int bits, std::uint64_t seed)
{
    check_listable(owner, dimensions, bits);
    const auto given = owner.options().find("base");
    if (given != owner.options().end() && std::holds_alternative<matrix>(given->second)) {
        return own_table(owner, std::get<matrix>(given->second), dimensions, bits);
    }
    const std::string kind = owner.settings().text_option("base");
    const bool packed =
        one_of(owner.name(), "base", kind, { "random", "grassmannian" }) == 1;
    if (packed && std::ldexp(dimensions, 2 * bits) > max_packing_cost) {
        refuse(owner.name(),
               "a Grassmannian base of ",
               bits,
               " bits is too costly to compute; the limit for ",
               dimensions,
               " antennas is ",
               std::ilogb(static_cast<double>(max_packing_cost) / dimensions) / 2,
               " bits");
    }
    if (!packed) {
        return [=] { return random_codewords(1 << bits, dimensions, seed); };
    }
    return [=] {
        return shared_table(key_of(kind, 1 << bits, dimensions, seed), [&] {
            return codeword_table(grassmannian_packing(1 << bits, dimensions, seed));
        });
    };
}

} // namespace

base_codebook::base_codebook(const scheme& owner,
                             int dimensions,
                             int bits,
                             std::uint64_t seed)
    : d_bits(bits), d_table(checked_maker(owner, dimensions, bits, seed))
{
}

codeword_table::sptr random_codewords(int count, int dimensions, std::uint64_t seed)
{
    return shared_table(key_of("random", count, dimensions, seed),
                        [&] { return random_table(count, dimensions, seed); });
}

void check_listable(const scheme& owner, int dimensions, int bits)
{
    if (owner.bits() < 1) {
        refuse(owner.name(), "bits is ", owner.bits(), ", but must be at least 1");
    }
    check_storage(owner.name(),
                  "a codebook of " + std::to_string(bits) + " bits for " +
                      std::to_string(dimensions) +
                      " antennas (tdc-plus and tdc-track store none so large)",
                  std::ldexp(dimensions, bits));
}

} // namespace gr::tuckercb::kernel
