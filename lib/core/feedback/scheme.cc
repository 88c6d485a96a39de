// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/tuckercb/kernel/scheme.h>

#include "checks.h"
#include "random.h"
#include "statistics/correlation.h"
#include "statistics/message.h"
#include "statistics/spectrum.h"

#include <boost/crc.hpp>
#include <boost/endian/conversion.hpp>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstring>
#include <list>
#include <mutex>

namespace gr::tuckercb::kernel
{
namespace
{

std::string to_text(std::int64_t number) { return std::to_string(number); }

std::string to_text(double number)
{
    std::array<char, 32> text{};
    return { text.data(),
             std::to_chars(text.data(), text.data() + text.size(), number).ptr };
}

std::string to_text(const std::string& word) { return word; }

std::string to_text(const matrix& values)
{
    boost::crc_32_type crc;
    std::for_each_n(values.data(), values.size(), [&](std::complex<double> value) {
        for (const double part : { value.real(), value.imag() }) {
            const auto single = static_cast<float>(part + 0.0); // The sum clears a -0.
            std::uint32_t word = 0;
            std::memcpy(&word, &single, sizeof word);
            word = boost::endian::native_to_big(word);
            crc.process_bytes(&word, sizeof word);
        }
    });
    return "#" + std::to_string(crc.checksum());
}

std::string to_text(const scheme_options& options, const std::string& separator)
{
    std::string text;
    for (const auto& [name, value] : options) {
        text += separator + name + "=" +
                std::visit([](const auto& held) { return to_text(held); }, value);
    }
    return text;
}

/// The CRC-32 of a text such as "tdc 8x8 16 1 fit=marginal".
std::uint32_t fingerprint_of(scheme_settings settings)
{
    settings.options.erase("search"); // The station need not know how a report was found.
    const std::string text = settings.name + " " + to_string(settings.shape) + " " +
                             std::to_string(settings.bits) + " " +
                             std::to_string(settings.seed) +
                             to_text(settings.options, " ");
    boost::crc_32_type crc;
    crc.process_bytes(text.data(), text.size());
    return crc.checksum();
}

template <typename Value>
Value option_of(const scheme_settings& settings,
                const std::string& name,
                const char* kind)
{
    const auto given = settings.options.find(name);
    const option_value& value =
        given != settings.options.end() ? given->second : settings.defaults.at(name);
    if (const auto* const held = std::get_if<Value>(&value)) {
        return *held;
    }
    refuse(settings.name,
           name,
           " must be ",
           kind,
           ", not '",
           std::visit([](const auto& held) { return to_text(held); }, value),
           "'");
}

} // namespace

std::int64_t scheme_settings::whole_option(const std::string& option) const
{
    return option_of<std::int64_t>(*this, option, "a whole number");
}

std::string scheme_settings::text_option(const std::string& option) const
{
    return option_of<std::string>(*this, option, "a name");
}

/// The codebooks that `prepare` has built, for as long as someone holds them.
class scheme::codebook_cache
{
public:
    void put(const bytes& payload, const codebook::sptr& book)
    {
        const std::lock_guard held(d_guard);
        d_books.remove_if([](const auto& one) { return one.second.expired(); });
        d_books.emplace_back(payload, book);
    }

    codebook::sptr find(const bytes& payload)
    {
        const std::lock_guard held(d_guard);
        const auto found =
            std::find_if(d_books.rbegin(), d_books.rend(), [&](const auto& one) {
                return one.first == payload;
            });
        return found == d_books.rend() ? nullptr : found->second.lock();
    }

private:
    std::mutex d_guard;
    std::list<std::pair<bytes, std::weak_ptr<const codebook>>> d_books;
};

class scheme::codebook_coder : public coder
{
public:
    explicit codebook_coder(const scheme& owner) : d_owner(owner) {}

    void encode(const sample* channels, std::size_t slots, std::uint8_t* reports) override
    {
        book().encode(channels, slots, reports);
    }

    std::vector<std::size_t>
    decode(const std::uint8_t* reports, std::size_t slots, sample* directions) override
    {
        return book().decode(reports, slots, directions);
    }

    int payload_bits(const std::uint8_t* report) const override
    {
        return book().payload_bits(report);
    }

    std::unique_ptr<coder> clone() const override
    {
        return std::make_unique<codebook_coder>(*this);
    }

    void set_statistics(const bytes& payload) override
    {
        codebook::sptr ready = d_owner.d_prepared->find(payload);
        d_book = ready ? std::move(ready) : d_owner.build(payload);
    }

private:
    const codebook& book() const
    {
        if (!d_book) {
            d_book = d_owner.initial_codebook();
        }
        return *d_book;
    }

    const scheme& d_owner;
    mutable codebook::sptr d_book; ///< The first one may be costly, and never be needed.
};

scheme::scheme(scheme_settings settings, int receivers, int layers)
    : d_settings(std::move(settings)),
      d_layout(d_settings.layout().with_receivers(receivers, name())),
      d_directions(d_layout.of_layers(layers, name())),
      d_fingerprint(fingerprint_of(d_settings)),
      d_prepared(std::make_shared<codebook_cache>())
{
}

void scheme::set_timing(report_timing own)
{
    in_range(name(), "period (slots)", own.period, 1, 1 << 24);
    in_range(name(), "the unit (slots)", own.unit, 1, 1 << 24);
    in_range(name(), "horizons", own.horizons.size(), 1, report_timing::most_horizons);
    for (const int horizon : own.horizons) {
        in_range(name(), "a horizon (slots)", horizon, 0, predictor::most_ahead);
    }
    d_timing = std::move(own);
}

std::string scheme::description() const
{
    return name() + " for " + d_layout.description() + " (shape " + to_string(shape()) +
           ", " + (parts() > 1 ? std::to_string(parts()) + " x " : "") +
           counted(payload_bits() / parts(), "bit") + ", seed " + std::to_string(seed()) +
           to_text(options(), ", ") + ")";
}

encoder scheme::encoder(const feedback_settings& settings) const
{
    return kernel::encoder(shared_from_this(), settings);
}

decoder scheme::decoder() const { return kernel::decoder(shared_from_this()); }

std::unique_ptr<coder> scheme::make_coder() const
{
    return std::make_unique<codebook_coder>(*this);
}

statistics_update scheme::statistics(const correlation& given) const
{
    const scheme& one = part();
    statistics_update update =
        one.learn(given.checked(name(), one.shape(), one.aligns_timing()));
    if (statistics_numbers() > 0) {
        update.message = seal_statistics(fingerprint(), update.message);
    }
    return update;
}

codebook::sptr scheme::codebook_from(const bytes& message) const
{
    if (statistics_numbers() == 0 && message.empty()) {
        return initial_codebook();
    }
    return build(open_statistics(fingerprint(), message));
}

codebook::sptr scheme::prepare(const bytes& message) const
{
    const scheme& one = part();
    if (message.empty() || has_memory() || learns_from() == correlation_form::snapshots) {
        return nullptr;
    }
    const bytes payload = open_statistics(fingerprint(), message);
    codebook::sptr book = one.build(payload);
    // A channel that fits no statistics makes the search build all of its tables.
    std::vector<sample> stranger(one.item_length());
    splitmix64 random(0);
    for (sample& value : stranger) {
        value = std::polar(1.0F, static_cast<float>(random() % 1024));
    }
    book->encode(stranger.data(), 1, bytes(book->report_bytes()).data());
    one.d_prepared->put(payload, book);
    return book;
}

codebook::sptr scheme::initial_codebook() const
{
    refuse(name(),
           &part() != this ? "with these subbands and layers " : "",
           "it has no codebook; use its encoder() and decoder()");
}

codebook::sptr scheme::joint_codebook(int /*receivers*/, int /*rank*/) const
{
    refuse(name(), "it codes each layer by itself");
}

statistics_update scheme::learn(const correlation& checked) const
{
    return checked.visit(
        [&](const matrix& values) { return fit(values); },
        [&](const correlation_factor& factor) { return fit_factor(factor.rows); });
}

// A scheme without statistics models the channel as white.
statistics_update scheme::fit(const matrix& correlation) const
{
    double power = 0.0;
    std::for_each_n(correlation.data(), correlation.size(), [&](auto value) {
        power += std::norm(value);
    });
    double trace = 0.0;
    for (int i = 0; i < item_length(); ++i) {
        trace += correlation(i, i).real();
    }
    const std::vector<double> powers(item_length(), trace / item_length());
    return { {}, relative_mismatch(power, powers, powers), powers };
}

statistics_update scheme::fit_factor(const std::vector<sample>& rows) const
{
    if (statistics_numbers() == 0) {
        const std::vector<double> powers(item_length(), 1.0 / item_length());
        const double power = rows.empty() ? powers[0]
                                          : spectrum_of_rows(rows, item_length(), 16)
                                                .factor.colwise()
                                                .squaredNorm()
                                                .squaredNorm();
        return { {}, relative_mismatch(power, powers, powers), powers };
    }
    return fit(rows.empty()
                   ? matrix::identity(item_length())
                   : checked_correlation(
                         name(), correlation_of_rows(rows, item_length()), shape())
                         .values);
}

codebook::sptr scheme::build(const bytes& /*payload*/) const
{
    return initial_codebook();
}

} // namespace gr::tuckercb::kernel
