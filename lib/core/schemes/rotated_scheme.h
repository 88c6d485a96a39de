// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "coding/parts_format.h"
#include "schemes/base_codebook.h"
#include "search/search.h"

namespace gr::tuckercb::kernel
{

/// What the schemes that rotate one base codebook share. They differ in the
/// decomposition that stands for the correlation.
class rotated_scheme : public scheme
{
public:
    int statistics_numbers() const override;
    codebook::sptr initial_codebook() const override;

protected:
    explicit rotated_scheme(const scheme_settings& settings);

    /// Each constructor says what `decompose` will give.
    void set_parts(const parts_layout& parts);

    const base_codebook& base() const { return d_base; }

    virtual tucker_parts decompose(const matrix& correlation) const = 0;

    /// The codebook for the decomposition as it was received.
    virtual codebook::sptr rotate(tucker_parts rotation) const;

private:
    statistics_update fit(const matrix& correlation) const override;
    codebook::sptr build(const bytes& payload) const override;

    base_codebook d_base;
    search_kind d_search;
    std::optional<parts_format> d_format;
};

} // namespace gr::tuckercb::kernel
