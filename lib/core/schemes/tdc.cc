// SPDX-License-Identifier: GPL-3.0-or-later

#include "schemes/rotated_scheme.h"

#include <gnuradio/tuckercb/kernel/registry.h>

namespace gr::tuckercb::kernel
{
namespace
{

/// The paper's scheme: rotation by the Tucker decomposition of the correlation.
class tdc : public rotated_scheme
{
public:
    explicit tdc(const scheme_settings& settings)
        : rotated_scheme(settings),
          d_fit(tucker_fit_from_name(settings.text_option("fit")))
    {
        set_parts({ shape(), shape() });
    }

private:
    tucker_parts decompose(const matrix& correlation) const override
    {
        return tucker_decompose(correlation, shape(), d_fit);
    }

    tucker_fit d_fit;
};

const registered<tdc>
    tdc_entry("tdc",
              "a codebook rotated by the paper's Tucker decomposition",
              scheme_entry::narrow,
              { { "fit", "kronecker" }, { "base", "random" }, { "search", "exact" } });

} // namespace
} // namespace gr::tuckercb::kernel
