// SPDX-License-Identifier: GPL-3.0-or-later

/// Complex arithmetic on SIMD lanes, without fused operations. Highway includes it once
/// for each target.
#if defined(TUCKERCB_COMPLEX_LANES) == defined(HWY_TARGET_TOGGLE)
#ifdef TUCKERCB_COMPLEX_LANES
#undef TUCKERCB_COMPLEX_LANES
#else
#define TUCKERCB_COMPLEX_LANES
#endif

#include "tracking/planar.h"

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::tuckercb::kernel::HWY_NAMESPACE
{

namespace hn = hwy::HWY_NAMESPACE;

/// A complex number in each of at most `Most` lanes.
template <std::size_t Most>
struct complex_lanes {
    using tag = hn::CappedTag<float, Most>;
    using reals = hn::Vec<tag>;
    static constexpr int count = hn::MaxLanes(tag());

    reals re;
    reals im;

    // Written out, because GCC compiles an implicit one without the target's
    // instructions.
    complex_lanes() : re(all(0.0F)), im(all(0.0F)) {}
    HWY_INLINE complex_lanes(const reals& real, const reals& imag) : re(real), im(imag) {}

    static HWY_INLINE reals all(float value) { return hn::Set(tag(), value); }
    static HWY_INLINE complex_lanes zero() { return { all(0.0F), all(0.0F) }; }

    /// One value in every lane.
    static HWY_INLINE complex_lanes repeat(const planar& from, int at)
    {
        return { all(from.re()[at]), all(from.im()[at]) };
    }
    static HWY_INLINE complex_lanes load(const planar& from, int at)
    {
        return { hn::LoadU(tag(), from.re() + at), hn::LoadU(tag(), from.im() + at) };
    }
    HWY_INLINE void store(planar& to, int at) const
    {
        hn::StoreU(re, tag(), to.re() + at);
        hn::StoreU(im, tag(), to.im() + at);
    }

    HWY_INLINE complex_lanes operator+(const complex_lanes& b) const
    {
        return { hn::Add(re, b.re), hn::Add(im, b.im) };
    }
    HWY_INLINE complex_lanes operator-(const complex_lanes& b) const
    {
        return { hn::Sub(re, b.re), hn::Sub(im, b.im) };
    }
    HWY_INLINE complex_lanes operator*(const complex_lanes& b) const
    {
        return { hn::Sub(hn::Mul(re, b.re), hn::Mul(im, b.im)),
                 hn::Add(hn::Mul(re, b.im), hn::Mul(im, b.re)) };
    }
    HWY_INLINE complex_lanes scaled(const reals& factor) const
    {
        return { hn::Mul(re, factor), hn::Mul(im, factor) };
    }
    HWY_INLINE complex_lanes conj() const { return { re, hn::Neg(im) }; }
};

} // namespace gr::tuckercb::kernel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
