// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tuckercb/kernel/scheme.h>

namespace gr::tuckercb::kernel
{

/// An option's value, or its default where it is not given. Another type is refused.
std::int64_t integer_option(const scheme& owner, const std::string& name);
std::int64_t integer_option(const scheme_settings& owner, const std::string& name);
std::string text_option(const scheme& owner, const std::string& name);

/// The default of every option. An option means the same in each scheme that takes it.
const scheme_options& default_options();

} // namespace gr::tuckercb::kernel
