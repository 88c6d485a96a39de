// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "lazy.h"
#include "search/codeword_table.h"

#include <gnuradio/tuckercb/kernel/scheme.h>

namespace gr::tuckercb::kernel
{

/// The codewords that a scheme rotates, as its `base` option chooses them. The
/// constructor only checks; they are made on first use, and all schemes in the process
/// that ask for the same computed ones share one copy.
class base_codebook
{
public:
    base_codebook(const scheme& owner, int dimensions, int bits, std::uint64_t seed);

    int bits() const { return d_bits; }
    const codeword_table::sptr& table() const { return d_table.get(); }

private:
    int d_bits;
    lazy<codeword_table::sptr> d_table;
};

/// The first `count` codewords of the seed's random base, shared in the same way.
codeword_table::sptr random_codewords(int count, int dimensions, std::uint64_t seed);

/// Refuses a list of 2^bits codewords that is empty or too large to store.
void check_listable(const scheme& owner, int dimensions, int bits);

} // namespace gr::tuckercb::kernel
