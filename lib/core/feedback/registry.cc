// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/tuckercb/kernel/registry.h>

#include "checks.h"
#include "layers/layered_scheme.h"

#include <algorithm>
#include <charconv>
#include <mutex>

namespace gr::tuckercb::kernel
{

namespace
{

/// Tables and the colours of plots keep this order. Other schemes follow as they
/// register.
std::ptrdiff_t place_of(const std::string& name)
{
    static const std::vector<std::string> first{
        "perfect", "rc",  "tdc",   "tdc-plus", "iqc",    "rvq",
        "dft",     "svd", "lloyd", "type1",    "etype2", "tdc-track"
    };
    return std::find(first.begin(), first.end(), name) - first.begin();
}

struct registry {
    std::mutex guard;
    std::vector<scheme_entry> entries;
};

registry& the_registry()
{
    static registry only;
    return only;
}

std::vector<scheme_entry> all_entries()
{
    const std::lock_guard held(the_registry().guard);
    return the_registry().entries;
}

scheme_entry entry_named(const std::string& name)
{
    const std::vector<scheme_entry> entries = all_entries();
    std::vector<std::string> names;
    names.reserve(entries.size());
    for (const scheme_entry& entry : entries) {
        names.push_back(entry.name);
    }
    return entries[one_of("scheme", "the name", name.substr(0, name.find(':')), names)];
}

scheme_description described(const scheme_entry& entry)
{
    const auto has = [&](unsigned traits) { return (entry.traits & traits) == traits; };
    scheme_description line{ entry.name,
                             entry.summary,
                             {},
                             has(scheme_entry::wideband),
                             has(scheme_entry::standard),
                             has(scheme_entry::own_bits),
                             has(scheme_entry::plugin) };
    for (const auto& [option, value] : entry.options) {
        line.options.push_back(option);
        line.defaults.emplace(option, value);
    }
    return line;
}

template <typename Number>
option_value parsed(const std::string& text)
{
    Number number{};
    const char* const end = text.data() + text.size();
    const auto [stop, error] = std::from_chars(text.data(), end, number);
    return error == std::errc() && stop == end ? option_value(number)
                                               : option_value(text);
}

/// In the type of the option's default, where it can have it: a variant comes as text.
option_value like(const option_value& usual, const option_value& value)
{
    const auto* const text = std::get_if<std::string>(&value);
    const auto* const whole = std::get_if<std::int64_t>(&value);
    if (std::holds_alternative<double>(usual) && whole != nullptr) {
        return static_cast<double>(*whole);
    }
    if (text == nullptr || std::holds_alternative<std::string>(usual)) {
        return value;
    }
    return std::holds_alternative<double>(usual) ? parsed<double>(*text)
                                                 : parsed<std::int64_t>(*text);
}

/// Matrices never count as equal.
bool are_equal(const option_value& one, const option_value& other)
{
    return one.index() == other.index() &&
           std::visit(
               [&](const auto& held) {
                   using type = std::decay_t<decltype(held)>;
                   if constexpr (std::is_same_v<type, matrix>) {
                       return false;
                   } else {
                       return held == std::get<type>(other);
                   }
               },
               one);
}

/// The options, with the variant in `name` among them. Those at their default are left
/// out, so that spelling one out does not change the fingerprint.
scheme_options chosen_options(const scheme_description& line,
                              const scheme_options& defaults,
                              const std::string& name,
                              scheme_options given)
{
    for (auto& [option, value] : given) {
        if (defaults.count(option) == 0) {
            refuse(line.name,
                   "there is no option '",
                   option,
                   "'; it takes ",
                   join(line.options),
                   line.options.empty() ? "only " : " and ",
                   "statistics_bits");
        }
        value = like(defaults.at(option), value);
    }
    if (const std::size_t colon = name.find(':'); colon != std::string::npos) {
        if (line.options.empty()) {
            refuse(line.name, "it has no variants, so '", name, "' means nothing");
        }
        const std::string& option = line.options.front();
        const option_value variant = like(defaults.at(option), name.substr(colon + 1));
        if (!are_equal(given.emplace(option, variant).first->second, variant)) {
            refuse(
                line.name, option, " is given twice: in '", name, "' and as an option");
        }
    }
    for (const auto& [option, usual] : defaults) {
        if (const auto found = given.find(option);
            found != given.end() && are_equal(found->second, usual)) {
            given.erase(found);
        }
    }
    return given;
}

bool takes_whole_channel(const std::string& name)
{
    return (entry_named(name).traits & scheme_entry::whole_channel) != 0;
}

scheme::sptr make_one_layer(const std::string& name,
                            const tensor_shape& shape,
                            int bits,
                            std::uint64_t seed,
                            const scheme_options& options)
{
    const scheme_entry entry = entry_named(name);
    const scheme_description line = described(entry);
    scheme_settings settings{ line.name, shape, bits, seed, {}, line.defaults };
    settings.defaults.emplace("statistics_bits", -1); // No limit.
    if (takes_whole_channel(name)) {
        settings.defaults.insert({ { "receivers", 1 }, { "layers", 0 } });
    }
    settings.options = chosen_options(line, settings.defaults, name, options);
    const int length = settings.layout().item_length();
    if (!line.wideband && length > max_antennas) {
        refuse(line.name,
               "shape ",
               to_string(shape),
               " has ",
               length,
               " values, but this scheme's limit is ",
               max_antennas,
               "; use tdc-plus, or a report for each subband");
    }
    return entry.make(settings);
}

} // namespace

void register_scheme(scheme_entry entry)
{
    const std::lock_guard held(the_registry().guard);
    std::vector<scheme_entry>& entries = the_registry().entries;
    const auto same =
        std::find_if(entries.begin(), entries.end(), [&](const scheme_entry& old) {
            return old.name == entry.name;
        });
    if (same == entries.end()) {
        const auto later =
            std::find_if(entries.begin(), entries.end(), [&](const scheme_entry& old) {
                return place_of(old.name) > place_of(entry.name);
            });
        entries.insert(later, std::move(entry));
    } else if (described(*same).plugin) {
        *same = std::move(entry);
    } else {
        refuse("register_scheme",
               "'",
               entry.name,
               "' is a built-in scheme; take another name");
    }
}

std::vector<scheme_description> scheme::table()
{
    std::vector<scheme_description> lines;
    for (const scheme_entry& entry : all_entries()) {
        lines.push_back(described(entry));
    }
    return lines;
}

scheme::sptr scheme::make(const std::string& name,
                          const tensor_shape& shape,
                          int bits,
                          std::uint64_t seed,
                          const scheme_options& options)
{
    return with_layers(
        name,
        options,
        bits,
        1,
        [&](int own_bits, const auto& own) {
            return make_one_layer(name, shape, own_bits, seed, own);
        },
        layout::of_shape(described(entry_named(name)).name, shape).antennas(),
        takes_whole_channel(name));
}

scheme::sptr scheme::for_layout(const std::string& name,
                                const kernel::layout& items,
                                int bits,
                                std::uint64_t seed,
                                const scheme_options& options)
{
    const bool is_wide = described(entry_named(name)).wideband;
    const tensor_shape shape = (is_wide ? items : kernel::layout(items.array())).shape();
    scheme_options all = options;
    const option_value receivers = std::int64_t{ items.receivers() };
    if (items.receivers() > 1 &&
        !are_equal(all.emplace("receivers", receivers).first->second, receivers)) {
        refuse(name, "receivers differs from the layout's ", items.receivers());
    }
    return with_layers(
        name,
        all,
        bits,
        is_wide ? 1 : items.subbands(),
        [&](int own_bits, const auto& own) {
            return per_subband(make_one_layer(name, shape, own_bits, seed, own),
                               items.subbands());
        },
        items.antennas(),
        takes_whole_channel(name));
}

} // namespace gr::tuckercb::kernel
