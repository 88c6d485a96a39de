// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/tuckercb/kernel/scheme.h>

#include "kernel/checks.h"

#include <algorithm>

namespace gr::tuckercb::kernel
{

namespace
{

/// Without memory one coder serves all subbands, and with it each has its own.
class subband_coders : public coder
{
public:
    explicit subband_coders(const scheme& whole) : d_whole(whole), d_part(whole.part())
    {
        for (int subband = 0; subband < (whole.has_memory() ? whole.parts() : 1);
             ++subband) {
            d_coders.push_back(d_part.make_coder());
        }
    }

    void encode(const sample* channels, std::size_t slots, std::uint8_t* reports) override
    {
        for_each_coder(channels,
                       d_part.item_length(),
                       slots,
                       reports,
                       d_part.report_bytes(),
                       [](coder& one, std::size_t /*number*/, auto... arguments) {
                           one.encode(arguments...);
                       });
    }

    std::vector<std::size_t>
    decode(const std::uint8_t* reports, std::size_t slots, sample* directions) override
    {
        std::vector<std::size_t> bad;
        for_each_coder(reports,
                       d_part.report_bytes(),
                       slots,
                       directions,
                       d_part.item_length(),
                       [&](coder& one, std::size_t number, auto... arguments) {
                           for (const std::size_t row : one.decode(arguments...)) {
                               bad.push_back((row * d_coders.size() + number) /
                                             d_whole.parts());
                           }
                       });
        return bad;
    }

    int payload_bits(const std::uint8_t* report) const override
    {
        int bits = 0;
        for (int subband = 0; subband < d_whole.parts(); ++subband) {
            bits +=
                d_coders.front()->payload_bits(report + subband * d_part.report_bytes());
        }
        return bits;
    }

    std::unique_ptr<coder> clone() const override
    {
        return std::make_unique<subband_coders>(*this);
    }

    subband_coders(const subband_coders& other)
        : d_whole(other.d_whole), d_part(other.d_part)
    {
        for (const auto& one : other.d_coders) {
            d_coders.push_back(one->clone());
        }
    }

    void set_statistics(const bytes& payload) override
    {
        for (const auto& one : d_coders) {
            one->set_statistics(payload);
        }
    }

    void skip(std::uint64_t slots) override
    {
        for (const auto& one : d_coders) {
            one->skip(slots);
        }
    }

private:
    /// Hands each coder its rows of `from`, and puts its results into those of `to`.
    template <typename From, typename To, typename Work>
    void for_each_coder(const From* from,
                        std::size_t from_width,
                        std::size_t slots,
                        To* to,
                        std::size_t to_width,
                        const Work& work)
    {
        const std::size_t count = d_coders.size();
        if (count == 1) {
            work(*d_coders.front(), 0, from, slots * d_whole.parts(), to);
            return;
        }
        std::vector<From> given(slots * from_width);
        for (std::size_t number = 0; number < count; ++number) {
            for (std::size_t slot = 0; slot < slots; ++slot) {
                std::copy_n(from + (slot * count + number) * from_width,
                            from_width,
                            &given[slot * from_width]);
            }
            std::vector<To> made(slots * to_width);
            work(*d_coders[number], number, given.data(), slots, made.data());
            for (std::size_t slot = 0; slot < slots; ++slot) {
                std::copy_n(&made[slot * to_width],
                            to_width,
                            to + (slot * count + number) * to_width);
            }
        }
    }

    const scheme& d_whole;
    const scheme& d_part;
    std::vector<std::unique_ptr<coder>> d_coders;
};

class each_subband : public scheme
{
public:
    each_subband(scheme::sptr part, int subbands)
        : scheme(
              { part->name(),
                kernel::layout(part->layout().array(), subbands, 1, part->name()).shape(),
                8 * part->report_bytes() * subbands,
                part->seed(),
                part->options() }),
          d_part(std::move(part))
    {
    }

    const scheme& part() const override { return *d_part; }
    std::uint32_t fingerprint() const override { return d_part->fingerprint(); }
    int payload_bits() const override { return d_part->bits() * parts(); }
    int side_bits() const override { return d_part->side_bits() * parts(); }
    bool codes_subbands_apart() const override { return true; }
    bool has_memory() const override { return d_part->has_memory(); }
    int statistics_numbers() const override { return d_part->statistics_numbers(); }

    correlation_form learns_from() const override
    {
        const correlation_form own = d_part->learns_from();
        return own == correlation_form::whole ? correlation_form::pooled : own;
    }

    std::unique_ptr<coder> make_coder() const override
    {
        return std::make_unique<subband_coders>(*this);
    }

private:
    scheme::sptr d_part;
};

} // namespace

scheme::sptr per_subband(scheme::sptr feedback, int subbands)
{
    if (feedback->subbands() == subbands) {
        return feedback;
    }
    if (&feedback->part() != feedback.get() && feedback->subbands() == 1) {
        refuse(feedback->name(), "with layers, give the subbands in its layout");
    }
    if (feedback->subbands() != 1) {
        refuse(feedback->name(),
               "shape ",
               to_string(feedback->shape()),
               " has ",
               feedback->subbands(),
               " subbands, so it cannot cover ",
               subbands);
    }
    return std::make_shared<each_subband>(std::move(feedback), subbands);
}

} // namespace gr::tuckercb::kernel
