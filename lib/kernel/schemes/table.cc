// SPDX-License-Identifier: GPL-3.0-or-later

#include "kernel/checks.h"
#include "kernel/schemes/options.h"

#include <algorithm>
#include <charconv>

// One line for each scheme: its factory, its name, its kind, a summary, and its options.
// clang-format off
#define TUCKERCB_SCHEMES(LINE) \
    LINE(make_perfect, "perfect", wide, "the direction itself, in float32: the upper reference", ) \
    LINE(make_rc, "rc", narrow, "a codebook rotated by the whole correlation", "base") \
    LINE(make_tdc, "tdc", narrow, "a codebook rotated by the paper's Tucker decomposition", "fit", "base") \
    LINE(make_tdc_plus, "tdc-plus", wide, "the recommended scheme: any array, 4 to 1,024 bits", ) \
    LINE(make_iqc, "iqc", narrow, "a rotated codebook for each mode, quantized independently", "base") \
    LINE(make_rvq, "rvq", narrow, "the base codebook, unrotated", "base") \
    LINE(make_dft, "dft", narrow, "oversampled DFT beams", ) \
    LINE(make_svd, "svd", narrow, "a codebook rotated by the leading eigenvectors", "rank", "base") \
    LINE(make_lloyd, "lloyd", narrow, "a codebook trained on the correlation by Lloyd's algorithm", "base") \
    LINE(make_type1, "type1", standard, "3GPP Type I single panel, mode 1, rank 1", ) \
    LINE(make_etype2, "etype2", standard, "3GPP enhanced Type II, rank 1", "combination")
// clang-format on

namespace gr::tuckercb::kernel
{

#define TUCKERCB_DECLARE(factory, ...) scheme::sptr factory(const scheme_settings&);
TUCKERCB_SCHEMES(TUCKERCB_DECLARE)

namespace
{

struct table_line {
    scheme::sptr (*make)(const scheme_settings&);
    scheme_description description;
};

const std::vector<table_line>& lines()
{
    enum kind { narrow, wide, standard };
#define TUCKERCB_LIST(factory, name, own, summary, ...)                                  \
    { factory, { name, summary, { __VA_ARGS__ }, (own) != narrow, (own) == standard } },
    static const std::vector<table_line> all{ TUCKERCB_SCHEMES(TUCKERCB_LIST) };
    return all;
}

const table_line& line_named(const std::string& name)
{
    std::vector<std::string> names;
    for (const table_line& line : lines()) {
        names.push_back(line.description.name);
    }
    return lines()[one_of("scheme", "the name", name, names)];
}

option_value parse_variant(const std::string& text)
{
    std::int64_t number = 0;
    const char* const end = text.data() + text.size();
    const auto [stop, error] = std::from_chars(text.data(), end, number);
    return error == std::errc() && stop == end ? option_value(number)
                                               : option_value(text);
}

/// Matrices never count as equal.
bool are_equal(const option_value& one, const option_value& other)
{
    if (one.index() != other.index() || std::holds_alternative<matrix>(one)) {
        return false;
    }
    const auto* const word = std::get_if<std::string>(&one);
    return word != nullptr ? *word == std::get<std::string>(other)
                           : std::get<std::int64_t>(one) == std::get<std::int64_t>(other);
}

} // namespace

std::vector<scheme_description> scheme::table()
{
    std::vector<scheme_description> descriptions;
    for (const table_line& line : lines()) {
        descriptions.push_back(line.description);
    }
    return descriptions;
}

scheme::sptr scheme::make(const std::string& name,
                          const tensor_shape& shape,
                          int bits,
                          std::uint64_t seed,
                          const scheme_options& options)
{
    const std::size_t colon = name.find(':');
    scheme_settings settings{ name.substr(0, colon), shape, bits, seed, {} };
    const table_line& line = line_named(settings.name);
    const std::vector<std::string>& known = line.description.options;

    // Defaults are left out, so that spelling one out does not change the fingerprint.
    const auto set = [&](const std::string& option, const option_value& value) {
        if (option != "statistics_bits" &&
            std::find(known.begin(), known.end(), option) == known.end()) {
            refuse(settings.name,
                   "there is no option '",
                   option,
                   "'; it takes ",
                   join(known),
                   known.empty() ? "only " : " and ",
                   "statistics_bits");
        }
        if (!are_equal(value, default_options().at(option))) {
            settings.options.emplace(option, value);
        }
    };
    for (const auto& [option, value] : options) {
        set(option, value);
    }
    if (colon != std::string::npos) {
        if (known.empty()) {
            refuse(settings.name, "it has no variants, so '", name, "' means nothing");
        }
        const option_value variant = parse_variant(name.substr(colon + 1));
        if (const auto given = options.find(known.front());
            given != options.end() && !are_equal(given->second, variant)) {
            refuse(settings.name,
                   known.front(),
                   " is given twice: in '",
                   name,
                   "' and as an option");
        }
        set(known.front(), variant);
    }
    const int length = item_length_of(settings.name, shape);
    if (!line.description.wideband && length > max_antennas) {
        refuse(settings.name,
               "shape ",
               to_string(shape),
               " has ",
               length,
               " values, but this scheme's limit is ",
               max_antennas,
               "; use tdc-plus, or a report for each subband");
    }
    return line.make(settings);
}

} // namespace gr::tuckercb::kernel
