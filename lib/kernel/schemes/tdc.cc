// SPDX-License-Identifier: GPL-3.0-or-later

#include "kernel/schemes/options.h"
#include "kernel/schemes/rotated_scheme.h"

namespace gr::tuckercb::kernel
{
namespace
{

/// The paper's scheme: rotation by the Tucker decomposition of the correlation.
class tdc : public rotated_scheme
{
public:
    explicit tdc(const scheme_settings& settings)
        : rotated_scheme(settings), d_fit(tucker_fit_from_name(text_option(*this, "fit")))
    {
        set_layout({ shape(), shape() });
    }

private:
    tucker_parts decompose(const matrix& correlation) const override
    {
        return tucker_decompose(correlation, shape(), d_fit);
    }

    tucker_fit d_fit;
};

} // namespace

scheme::sptr make_tdc(const scheme_settings& settings)
{
    return std::make_shared<tdc>(settings);
}

} // namespace gr::tuckercb::kernel
