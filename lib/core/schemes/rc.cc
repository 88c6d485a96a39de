// SPDX-License-Identifier: GPL-3.0-or-later

#include "schemes/rotated_scheme.h"

#include <gnuradio/tuckercb/kernel/registry.h>

namespace gr::tuckercb::kernel
{
namespace
{

/// Rotation by the whole correlation: the decomposition with a single mode.
class rc : public rotated_scheme
{
public:
    explicit rc(const scheme_settings& settings) : rotated_scheme(settings)
    {
        set_parts({ { item_length() }, { item_length() } });
    }

private:
    tucker_parts decompose(const matrix& correlation) const override
    {
        return tucker_decompose(correlation, { item_length() });
    }
};

const registered<rc> rc_entry("rc",
                              "a codebook rotated by the whole correlation",
                              scheme_entry::narrow,
                              { { "base", "random" }, { "search", "exact" } });

} // namespace
} // namespace gr::tuckercb::kernel
