// SPDX-License-Identifier: GPL-3.0-or-later
#include "search/byte_scan.h"

#include <gnuradio/tuckercb/kernel/simd.h>

#include <algorithm>

// Highway includes this file again for each target.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "search/byte_scan.cc"
#include <hwy/foreach_target.h>

#include "search/tile_lanes.h"

#include <hwy/cache_control.h>

HWY_BEFORE_NAMESPACE();
namespace gr::tuckercb::kernel::byte_scan::HWY_NAMESPACE
{

using namespace tiles::HWY_NAMESPACE;
constexpr hn::CappedTag<std::int16_t, cell_size> ds;
constexpr hn::RebindToUnsigned<decltype(ds)> dw;
constexpr hn::RebindToSigned<decltype(d)> di;
constexpr hn::RebindToUnsigned<decltype(d)> du;
using shorts = hn::Vec<decltype(ds)>;
constexpr std::size_t short_lanes = hn::MaxLanes(ds);
constexpr std::size_t vectors = cell_size / short_lanes;

/// The largest scale that keeps each coordinate and each block within its limit.
HWY_INLINE floats scale_for(const format& layout, const float* head)
{
    const floats lead = hn::Load(d, head);
    floats peak = hn::Mul(lead, lead);
    floats power = complex_lanes(head).power(); // The tail counts to the first block.
    floats longest = power;
    for (std::size_t k = 1; k < layout.coordinates; ++k) {
        const floats own = complex_lanes(head + k * tiles::row).power();
        peak = hn::Max(peak, own);
        power = k % block == 0 ? own : hn::Add(power, own);
        longest = hn::Max(longest, power);
    }
    return hn::Div(
        hn::Set(d, 1.0F),
        hn::Sqrt(hn::Max(hn::Mul(peak, hn::Set(d, 1 / (codeword_peak * codeword_peak))),
                         hn::Mul(longest, hn::Set(d, 1 / (block_norm * block_norm))))));
}

HWY_INLINE void store_words(floats whole, std::uint16_t* words)
{
    const hn::Rebind<std::uint16_t, decltype(d)> narrow;
    hn::StoreU(hn::DemoteTo(narrow, hn::NearestInt(whole)), narrow, words);
}

float pack(const format& layout, const float* heads, std::uint16_t* cell)
{
    floats worst = hn::Zero(d);
    for (std::size_t lane = 0; lane < cell_size; lane += lanes) {
        const float* const head = heads +
                                  lane / tiles::width * tiles::room(layout.coordinates) +
                                  lane % tiles::width;
        const floats scale = scale_for(layout, head);
        const floats tail = hn::Mul(scale, hn::Load(d, head + tiles::width));
        floats power = hn::Mul(tail, tail);
        floats late = power;
        floats error = hn::Zero(d);
        std::uint16_t* words = cell + lane;
        for (std::size_t k = 0; k < layout.coordinates; ++k, words += cell_size) {
            complex_lanes exact = complex_lanes(head + k * tiles::row).times(scale);
            exact.imag = k == 0 ? hn::Zero(d) : exact.imag;
            const complex_lanes whole(hn::Round(exact.real), hn::Round(exact.imag));
            power = whole.power(power);
            late = k < layout.early ? late : whole.power(late);
            error = complex_lanes(hn::Sub(whole.real, exact.real),
                                  hn::Sub(whole.imag, exact.imag))
                        .power(error);
            store_words(hn::MulAdd(whole.imag,
                                   hn::Set(d, 256.0F),
                                   hn::Add(whole.real, hn::Set(d, 128.0F * 257))),
                        words);
        }
        const floats unit = hn::Set(d, layout.unit);
        store_words(hn::Floor(hn::Mul(hn::Sqrt(power), unit)), words);
        store_words(hn::Ceil(hn::Mul(tail, unit)), words + cell_size);
        store_words(hn::Ceil(hn::Mul(hn::Sqrt(late), unit)), words + 2 * cell_size);
        worst = hn::Max(worst, hn::Div(hn::Sqrt(error), scale));
    }
    return hn::GetLane(hn::MaxOfLanes(d, worst));
}

/// In each lane, the two unsigned bytes times the two signed ones of `weights`, summed.
/// Highway 1.0 has no name for x86's instruction that does this.
HWY_INLINE shorts byte_products(shorts bytes, std::uint32_t weights)
{
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3 // Lower numbers are its newer kinds.
    return shorts{ _mm512_maddubs_epi16(bytes.raw, hn::Set(du, weights).raw) };
#elif HWY_TARGET == HWY_AVX2
    return shorts{ _mm256_maddubs_epi16(bytes.raw, hn::Set(du, weights).raw) };
#elif HWY_TARGET == HWY_SSE4
    return shorts{ _mm_maddubs_epi16(bytes.raw, hn::Set(du, weights).raw) };
#else
    const shorts low = hn::And(bytes, hn::Set(ds, 0xFF));
    const shorts high = hn::BitCast(ds, hn::ShiftRight<8>(hn::BitCast(dw, bytes)));
    return hn::Add(hn::Mul(low, hn::Set(ds, static_cast<std::int8_t>(weights))),
                   hn::Mul(high, hn::Set(ds, static_cast<std::int8_t>(weights >> 8U))));
#endif
}

HWY_INLINE shorts load_words(const std::uint16_t* words)
{
    return hn::BitCast(ds, hn::Load(dw, words));
}

/// p^H q for each codeword of a cell. The sums wrap on the way, but end in range.
struct cell_sums {
    shorts real[vectors];
    shorts imag[vectors];

    HWY_INLINE cell_sums(shorts first_real, shorts first_imag)
    {
        for (std::size_t v = 0; v < vectors; ++v) {
            real[v] = first_real;
            imag[v] = first_imag;
        }
    }

    HWY_INLINE void
    add(const std::uint16_t* cell, const probe::term* terms, std::size_t count)
    {
#pragma GCC unroll 16
        for (std::size_t k = 0; k < count; ++k) {
            for (std::size_t v = 0; v < vectors; ++v) {
                const shorts bytes = load_words(cell + terms[k].row + v * short_lanes);
                real[v] = hn::Add(real[v], byte_products(bytes, terms[k].real));
                imag[v] = hn::Add(imag[v], byte_products(bytes, terms[k].imag));
            }
        }
    }
};

HWY_INLINE shorts all_words(std::uint16_t word)
{
    return hn::BitCast(ds, hn::Set(dw, word));
}

HWY_INLINE cell_sums sum_blocks(const format& layout,
                                const std::uint16_t* cell,
                                const probe& query)
{
    cell_sums total(hn::Zero(ds), hn::Zero(ds));
    for (std::size_t first = 0; first < layout.coordinates; first += block) {
        const auto [real, imag] = query.offsets[first / block];
        cell_sums own(all_words(real), all_words(imag));
        own.add(cell, &query.terms[first], std::min(block, layout.coordinates - first));
        for (std::size_t v = 0; v < vectors; ++v) {
            total.real[v] =
                hn::Add(total.real[v], hn::ShiftRightSame(own.real[v], layout.shift));
            total.imag[v] =
                hn::Add(total.imag[v], hn::ShiftRightSame(own.imag[v], layout.shift));
        }
    }
    return total;
}

HWY_INLINE floats widen_words(const std::int16_t* words)
{
    const hn::Rebind<std::int16_t, decltype(d)> narrow;
    return hn::ConvertTo(d, hn::PromoteTo(di, hn::LoadU(narrow, words)));
}

/// The most that the shifts can take from the magnitude of a sum.
HWY_INLINE int shift_loss(const format& layout)
{
    return ((3 << layout.shift) - 3) / 2 + 1;
}

/// Repeats the test in floats, for a cell in which some codeword passed it.
HWY_NOINLINE void admit(const format& layout,
                        const std::int16_t* sums,
                        const std::uint16_t* norms,
                        std::uint32_t place,
                        const probe& query,
                        survivors& passed)
{
    const auto* const sizes = reinterpret_cast<const std::int16_t*>(norms);
    const floats loss = hn::Set(d, static_cast<float>(shift_loss(layout)));
    const floats tail = hn::Set(d, static_cast<float>(query.tail_norm) / 32768);
    const floats norm = hn::Set(d, query.norm / 32768);
    for (std::uint32_t lane = 0; lane < cell_size; lane += lanes) {
        const complex_lanes sum(widen_words(sums + lane),
                                widen_words(sums + cell_size + lane));
        const floats reach = hn::MulAdd(tail,
                                        widen_words(sizes + cell_size + lane),
                                        hn::Add(hn::Sqrt(sum.power()), loss));
        const floats bound = hn::Div(reach, hn::Mul(norm, widen_words(sizes + lane)));
        const auto passes = hn::Gt(bound, hn::Set(d, query.threshold));
        hn::StoreU(hn::Compress(bound, passes), d, &passed.bounds[passed.count]);
        hn::StoreU(hn::Compress(hn::Iota(du, place + lane), hn::RebindMask(du, passes)),
                   du,
                   &passed.places[passed.count]);
        passed.count += hn::CountTrue(d, passes);
    }
}

/// Whether |sum|^2 + slack > (bar |q| - tail |q_tail|)^2 anywhere in a cell, in Q15.
template <bool HasTail>
HWY_INLINE bool any_passes(const cell_sums& sums,
                           const std::uint16_t* norms,
                           const std::uint16_t* tails,
                           shorts bar,
                           shorts tail,
                           shorts slack)
{
    auto any = hn::FirstN(ds, 0);
    for (std::size_t v = 0; v < vectors; ++v) {
        shorts needed = hn::MulFixedPoint15(bar, load_words(norms + v * short_lanes));
        if constexpr (HasTail) {
            needed = hn::Sub(
                needed, hn::MulFixedPoint15(tail, load_words(tails + v * short_lanes)));
        }
        const shorts power =
            hn::Add(hn::Add(hn::MulFixedPoint15(sums.real[v], sums.real[v]), slack),
                    hn::MulFixedPoint15(sums.imag[v], sums.imag[v]));
        const auto passes = hn::Gt(power, hn::MulFixedPoint15(needed, hn::Abs(needed)));
        any = v == 0 ? passes : hn::Or(any, passes);
    }
    return !hn::AllFalse(ds, any);
}

/// `Early` is the format's, so that its loop unrolls; 0 stands for any other number.
/// `HasTail` says whether the first test bounds the later coordinates.
template <std::size_t Early, bool HasTail>
const std::uint32_t* scan_cells(const format& layout,
                                const std::uint16_t* cells,
                                const probe& query,
                                const std::uint32_t* first,
                                const std::uint32_t* last,
                                survivors& passed,
                                std::size_t enough)
{
    const std::size_t early = Early > 0 ? Early : layout.early;
    const std::size_t count = layout.coordinates;
    const std::size_t stride = layout.cell_words();
    const auto scaled = [&](float cosine) HWY_ATTR {
        return hn::Set(ds,
                       static_cast<std::int16_t>(std::max(cosine, -1.0F) * query.norm));
    };
    const shorts early_bar = scaled(query.threshold - query.margin);
    const shorts late = hn::Set(ds, query.late_norm);
    // The three squares round by half a step each, and the two products before them too.
    const shorts slack =
        hn::Set(ds, static_cast<std::int16_t>(2 + 2 * shift_loss(layout)));
    const probe::term* const terms = query.terms.data();
    // In a copy that nothing can write to, they stay in registers where there are enough.
    std::array<probe::term, Early> own{};
    std::copy_n(terms, Early, own.begin());
    const cell_sums start(all_words(query.offsets[0][0]), all_words(query.offsets[0][1]));
    for (; first < last; ++first) {
        const std::uint16_t* const cell = cells + *first * stride;
        const std::uint16_t* const norms = cell + count * cell_size;
        cell_sums sums = start;
        if (Early == 0 && count > block) {
            sums = sum_blocks(layout, cell, query);
        } else {
            sums.add(cell, Early > 0 ? own.data() : terms, early);
        }
        if (HWY_LIKELY(!any_passes<HasTail>(
                sums, norms, norms + 2 * cell_size, early_bar, late, slack))) {
            continue;
        }
        if (early < count) {
            for (std::size_t v = 0; v < vectors; ++v) {
                sums.real[v] = hn::Add(sums.real[v], all_words(query.offsets[1][0]));
                sums.imag[v] = hn::Add(sums.imag[v], all_words(query.offsets[1][1]));
            }
            sums.add(cell, terms + early, count - early);
        }
        if (!any_passes<HasTail>(sums,
                                 norms,
                                 norms + cell_size,
                                 scaled(query.threshold),
                                 hn::Set(ds, query.tail_norm),
                                 slack)) {
            continue;
        }
        HWY_ALIGN std::int16_t stored[2 * cell_size];
        for (std::size_t v = 0; v < vectors; ++v) {
            hn::Store(sums.real[v], ds, stored + v * short_lanes);
            hn::Store(sums.imag[v], ds, stored + v * short_lanes + cell_size);
        }
        admit(layout, stored, norms, *first * cell_size, query, passed);
        if (passed.count > enough) {
            return first + 1;
        }
    }
    return first;
}

template <bool HasTail>
auto loop_for(std::size_t early)
{
    constexpr std::array loops{ scan_cells<0, HasTail>, scan_cells<2, HasTail>,
                                scan_cells<4, HasTail>, scan_cells<6, HasTail>,
                                scan_cells<8, HasTail>, scan_cells<10, HasTail>,
                                scan_cells<12, HasTail> };
    return loops[early % 2 == 0 && early / 2 < loops.size() ? early / 2 : 0];
}

const std::uint32_t* scan(const format& layout,
                          const std::uint16_t* cells,
                          const probe& query,
                          const std::uint32_t* first,
                          const std::uint32_t* last,
                          survivors& passed,
                          std::size_t enough)
{
    const auto loop = query.late_norm > 0 ? loop_for<true>(layout.early)
                                          : loop_for<false>(layout.early);
    return loop(layout, cells, query, first, last, passed, enough);
}

/// The benchmark's measure of the core's peak: `byte_products` with no loads between.
std::size_t spin(std::size_t rounds, std::uint32_t weights, volatile std::int16_t& result)
{
    constexpr std::size_t chains = 12; // Enough to hide each instruction's latency.
    shorts sums[chains];
    for (std::size_t i = 0; i < chains; ++i) {
        sums[i] = hn::Set(ds, static_cast<std::int16_t>(result + i));
    }
#pragma GCC unroll 16
    for (std::size_t round = 0; round < rounds; ++round) {
        for (shorts& sum : sums) {
            sum = hn::Add(sum, byte_products(sum, weights));
        }
    }
    for (const shorts& sum : sums) {
        result = hn::GetLane(sum);
    }
    return rounds * chains * 2 * short_lanes;
}

} // namespace gr::tuckercb::kernel::byte_scan::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::tuckercb::kernel::byte_scan
{

HWY_EXPORT(pack);
HWY_EXPORT(scan);
HWY_EXPORT(spin);

float pack(const format& layout, const float* heads, std::uint16_t* cell)
{
    return HWY_DYNAMIC_DISPATCH(pack)(layout, heads, cell);
}

const std::uint32_t* scan(const format& layout,
                          const std::uint16_t* cells,
                          const probe& query,
                          const std::uint32_t* first,
                          const std::uint32_t* last,
                          survivors& passed,
                          std::size_t enough)
{
    return HWY_DYNAMIC_DISPATCH(scan)(layout, cells, query, first, last, passed, enough);
}

} // namespace gr::tuckercb::kernel::byte_scan

std::size_t gr::tuckercb::kernel::spin_byte_products(std::size_t rounds)
{
    using namespace byte_scan;
    volatile std::int16_t result = 1; // It keeps the compiler from leaving the work out.
    return HWY_DYNAMIC_DISPATCH(spin)(rounds, result * 0x03010301U, result);
}
#endif
