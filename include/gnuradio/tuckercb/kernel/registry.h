// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tuckercb/kernel/scheme.h>

#include <functional>

namespace gr::tuckercb::kernel
{

/// How the registry knows a scheme.
struct scheme_entry {
    enum trait : unsigned {
        narrow = 0, ///< Whole slots get a report for each subband.
        wideband = 1,
        own_bits = 2,
        standard = 4 | wideband | own_bits,
        plugin = 8,
        /// It codes all of a user's antennas itself, and gets the options `receivers` and
        /// `layers` if there are several.
        whole_channel = 16,
    };

    std::string name;
    std::string summary;
    /// As in `scheme_description`.
    unsigned traits;
    /// Each with its default, whose type it keeps. A variant, as in `svd:4`, sets the
    /// first.
    std::vector<std::pair<std::string, option_value>> options;
    std::function<scheme::sptr(const scheme_settings&)> make;
};

/// Adds a scheme to those that `scheme::make` knows. It may replace a plug-in of that
/// name, and refuses the name of any other scheme.
TUCKERCB_API void register_scheme(scheme_entry entry);

/// A constant of this type in a scheme's file registers it. `Scheme` is constructed from
/// its `scheme_settings`.
template <typename Scheme>
struct registered {
    registered(const char* name,
               const char* summary,
               unsigned traits,
               std::initializer_list<std::pair<std::string, option_value>> options = {})
    {
        register_scheme(
            { name, summary, traits, options, [](const scheme_settings& settings) {
                 return std::make_shared<Scheme>(settings);
             } });
    }
};

} // namespace gr::tuckercb::kernel
