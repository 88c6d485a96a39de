// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/lazy.h"
#include "kernel/search/codeword_table.h"

#include <gnuradio/tuckercb/kernel/scheme.h>

namespace gr::tuckercb::kernel
{

/// The codewords that a scheme rotates. The constructor only checks; they are made on
/// first use, and all schemes in the process that ask for the same ones share one copy.
class base_codebook
{
public:
    base_codebook(const scheme& owner, int dimensions, int bits, std::uint64_t seed);

    const codeword_table::sptr& table() const { return d_table.get(); }

private:
    lazy<codeword_table::sptr> d_table;
};

/// Refuses a list of 2^bits codewords that is empty or too large to store.
void check_listable(const scheme& owner, int dimensions, int bits);

/// Returns the table that is in use under `key`, or else the one that `make` gives.
codeword_table::sptr shared_table(const std::string& key,
                                  const std::function<codeword_table()>& make);

} // namespace gr::tuckercb::kernel
