// SPDX-License-Identifier: GPL-3.0-or-later

#include "options.h"

#include "kernel/checks.h"

namespace gr::tuckercb::kernel
{
namespace
{

template <typename Value>
Value option(const scheme& owner, const std::string& name, const char* kind)
{
    const auto given = owner.options().find(name);
    const option_value& value =
        given != owner.options().end() ? given->second : default_options().at(name);
    if (const auto* const held = std::get_if<Value>(&value)) {
        return *held;
    }
    const auto* const word = std::get_if<std::string>(&value);
    refuse(owner.name(),
           name,
           " must be ",
           kind,
           word != nullptr ? ", not '" + *word + "'" : "");
}

} // namespace

std::int64_t integer_option(const scheme& owner, const std::string& name)
{
    return option<std::int64_t>(owner, name, "a whole number");
}

std::string text_option(const scheme& owner, const std::string& name)
{
    return option<std::string>(owner, name, "a name");
}

const scheme_options& default_options()
{
    static const scheme_options defaults{
        { "base", "random" },
        { "fit", "kronecker" },
        { "rank", 4 },
        { "statistics_bits", -1 }, // No limit.
    };
    return defaults;
}

} // namespace gr::tuckercb::kernel
