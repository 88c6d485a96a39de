// SPDX-License-Identifier: GPL-3.0-or-later

/// What the loops over tiles share. Highway includes it once for each target.
#if defined(TUCKERCB_TILE_LANES) == defined(HWY_TARGET_TOGGLE)
#ifdef TUCKERCB_TILE_LANES
#undef TUCKERCB_TILE_LANES
#else
#define TUCKERCB_TILE_LANES
#endif

#include "search/tiles.h"

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::tuckercb::kernel::tiles::HWY_NAMESPACE
{

namespace hn = hwy::HWY_NAMESPACE;
constexpr hn::CappedTag<float, width> d;
using floats = hn::Vec<decltype(d)>;
constexpr std::size_t lanes = hn::MaxLanes(d);

/// A complex number in each lane.
struct complex_lanes {
    floats real;
    floats imag;

    // An implicit constructor would not be compiled for the target.
    HWY_INLINE complex_lanes() : real(hn::Zero(d)), imag(hn::Zero(d)) {}
    HWY_INLINE complex_lanes(floats real, floats imag) : real(real), imag(imag) {}
    HWY_INLINE explicit complex_lanes(const float* coordinate)
        : real(hn::Load(d, coordinate)), imag(hn::Load(d, coordinate + width))
    {
    }
    HWY_INLINE explicit complex_lanes(const sample& value)
        : real(hn::Set(d, reinterpret_cast<const float*>(&value)[0])),
          imag(hn::Set(d, reinterpret_cast<const float*>(&value)[1]))
    {
    }

    HWY_INLINE void add_product(const complex_lanes& a, const complex_lanes& b)
    {
        real = hn::NegMulAdd(a.imag, b.imag, hn::MulAdd(a.real, b.real, real));
        imag = hn::MulAdd(a.imag, b.real, hn::MulAdd(a.real, b.imag, imag));
    }

    HWY_INLINE complex_lanes times(floats scale) const
    {
        return { hn::Mul(real, scale), hn::Mul(imag, scale) };
    }

    /// `sum` plus the squared magnitude.
    HWY_INLINE floats power(floats sum = hn::Zero(d)) const
    {
        return hn::MulAdd(real, real, hn::MulAdd(imag, imag, sum));
    }

    HWY_INLINE void store(float* coordinate) const
    {
        hn::Store(real, d, coordinate);
        hn::Store(imag, d, coordinate + width);
    }
};

} // namespace gr::tuckercb::kernel::tiles::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
