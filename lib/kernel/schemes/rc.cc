// SPDX-License-Identifier: GPL-3.0-or-later

#include "kernel/schemes/rotated_scheme.h"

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
        set_layout({ { item_length() }, { item_length() } });
    }

private:
    tucker_parts decompose(const matrix& correlation) const override
    {
        return tucker_decompose(correlation, { item_length() });
    }
};

} // namespace

scheme::sptr make_rc(const scheme_settings& settings)
{
    return std::make_shared<rc>(settings);
}

} // namespace gr::tuckercb::kernel
