// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

/// The two codebooks of `tdc-plus`. Each works in a model's basis, and sets some reports
/// aside for a `beam_sum`, the escape for a channel that the model does not expect.

#include "coding/model_code.h"
#include "search/search.h"

namespace gr::tuckercb::kernel
{

/// The last 2^this indices of a listed codebook are beams; none if it is negative.
int listed_escape_bits(const model_shape& shape, int bits);

/// Gaussian codewords for the strongest coordinates, shaped by reverse water-filling and
/// searched whole. `base` has one for each index that is no escape.
codebook::sptr listed_codebook(const model_shape& shape,
                               const model_code& code,
                               int bits,
                               const codeword_table::sptr& base,
                               search_kind kind);

/// A `tree_code`.
codebook::sptr tree_codebook(const model_shape& shape,
                             const model_code& code,
                             int bits,
                             std::uint64_t seed);

} // namespace gr::tuckercb::kernel
