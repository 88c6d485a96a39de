// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "search/search.h"

#include <gnuradio/tuckercb/kernel/codebook.h>
#include <gnuradio/tuckercb/kernel/tucker.h>

namespace gr::tuckercb::kernel
{

/// f_i = R_hat^(1/2) c_i / |R_hat^(1/2) c_i|, with the Hermitian square root.
///
/// A c_i that R_hat maps to zero stands for R_hat's strongest direction.
codebook::sptr rotated_codebook(codeword_table::sptr base,
                                int bits,
                                tucker_parts rotation,
                                search_kind kind = search_kind::exact);

/// f_i = B c_i, for a B with orthonormal columns.
codebook::sptr
subspace_codebook(codeword_table::sptr base, int bits, const matrix& basis);

/// f_i = c_i.
codebook::sptr plain_codebook(codeword_table::sptr base,
                              int bits,
                              search_kind kind = search_kind::exact);

} // namespace gr::tuckercb::kernel
