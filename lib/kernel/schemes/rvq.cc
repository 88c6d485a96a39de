// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/schemes/base_codebook.h"
#include "kernel/schemes/rotated_codebook.h"

namespace gr::tuckercb::kernel
{
namespace
{

/// The base codebook, unrotated.
class rvq : public scheme
{
public:
    explicit rvq(const scheme_settings& settings)
        : scheme(settings), d_base(*this, item_length(), bits(), seed())
    {
    }

    codebook::sptr initial_codebook() const override
    {
        return plain_codebook(d_base.table(), bits());
    }

private:
    base_codebook d_base;
};

} // namespace

scheme::sptr make_rvq(const scheme_settings& settings)
{
    return std::make_shared<rvq>(settings);
}

} // namespace gr::tuckercb::kernel
