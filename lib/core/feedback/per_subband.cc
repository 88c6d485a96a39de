// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/tuckercb/kernel/scheme.h>

#include "checks.h"
#include "feedback/coder_bank.h"

namespace gr::tuckercb::kernel
{

namespace
{

class subband_coders : public coder
{
public:
    explicit subband_coders(const scheme& whole)
        : d_parts(whole.parts()), d_bank(whole.part(), d_parts)
    {
    }

    void encode(const sample* channels, std::size_t slots, std::uint8_t* reports) override
    {
        d_bank.encode(std::vector(slots, d_parts), channels, reports);
    }

    std::vector<std::size_t>
    decode(const std::uint8_t* reports, std::size_t slots, sample* directions) override
    {
        return d_bank.decode(std::vector(slots, d_parts), reports, directions);
    }

    int payload_bits(const std::uint8_t* report) const override
    {
        return d_bank.payload_bits(report, d_parts);
    }

    std::unique_ptr<coder> clone() const override
    {
        return std::make_unique<subband_coders>(*this);
    }

    bool serialize(archive& state) override { return d_bank.serialize(state); }
    void set_statistics(const bytes& payload) override { d_bank.set_statistics(payload); }
    void skip(std::uint64_t slots) override { d_bank.skip(slots); }

    bool extrapolate(std::uint64_t ahead, sample* direction) const override
    {
        return d_bank.extrapolate(ahead, d_parts, direction);
    }

private:
    int d_parts;
    coder_bank d_bank;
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
        if (d_part->timing().period > 1 || d_part->timing().horizons.size() > 1) {
            refuse(name(), "with this timing, give the subbands in its layout");
        }
        set_timing(d_part->timing());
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
