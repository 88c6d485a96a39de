// SPDX-License-Identifier: GPL-3.0-or-later

#include "options.h"

#include "kernel/checks.h"

namespace gr::tuckercb::kernel
{
namespace
{

template <typename Value>
Value option(const std::string& owner,
             const scheme_options& options,
             const std::string& name,
             const char* kind)
{
    const auto given = options.find(name);
    const option_value& value =
        given != options.end() ? given->second : default_options().at(name);
    if (const auto* const held = std::get_if<Value>(&value)) {
        return *held;
    }
    const auto* const word = std::get_if<std::string>(&value);
    refuse(
        owner, name, " must be ", kind, word != nullptr ? ", not '" + *word + "'" : "");
}

} // namespace

std::int64_t integer_option(const scheme& owner, const std::string& name)
{
    return option<std::int64_t>(owner.name(), owner.options(), name, "a whole number");
}

std::int64_t integer_option(const scheme_settings& owner, const std::string& name)
{
    return option<std::int64_t>(owner.name, owner.options, name, "a whole number");
}

std::string text_option(const scheme& owner, const std::string& name)
{
    return option<std::string>(owner.name(), owner.options(), name, "a name");
}

const scheme_options& default_options()
{
    static const scheme_options defaults{
        { "base", "random" }, { "combination", 6 },      { "fit", "kronecker" },
        { "rank", 4 },        { "statistics_bits", -1 }, // No limit.
    };
    return defaults;
}

} // namespace gr::tuckercb::kernel
