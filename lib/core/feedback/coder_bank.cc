// SPDX-License-Identifier: GPL-3.0-or-later
#include "coder_bank.h"

#include <gnuradio/tuckercb/kernel/archive.h>

#include <algorithm>
#include <utility>

namespace gr::tuckercb::kernel
{

coder_bank::coder_bank(const scheme& part, int parts) : d_part(part), d_gaps(parts)
{
    for (int number = 0; number < (part.has_memory() ? parts : 1); ++number) {
        d_coders.push_back(part.make_coder());
    }
}

coder_bank::coder_bank(const coder_bank& other)
    : d_part(other.d_part), d_gaps(other.d_gaps)
{
    for (const auto& one : other.d_coders) {
        d_coders.push_back(one->clone());
    }
}

// Hands each coder the runs of slots that have its part.
template <typename From, typename To, typename Work>
std::vector<std::size_t> coder_bank::for_each_run(const std::vector<int>& counts,
                                                  const From* from,
                                                  std::size_t from_width,
                                                  To* to,
                                                  std::size_t to_width,
                                                  const Work& work)
{
    const auto parts = static_cast<int>(d_gaps.size());
    std::vector<std::size_t> bad;
    const auto is_whole = [&](int count) { return count == parts; };
    if (!d_part.has_memory() && std::all_of(counts.begin(), counts.end(), is_whole)) {
        for (const std::size_t row :
             work(*d_coders[0], from, counts.size() * parts, to)) {
            bad.push_back(row / parts);
        }
        return bad;
    }
    for (int part = 0; part < parts; ++part) {
        coder& one = *d_coders[part % d_coders.size()];
        std::optional<std::uint64_t>& gap = d_gaps[part];
        for (std::size_t first = 0; first < counts.size();) {
            std::vector<From> given;
            std::size_t end = first;
            for (; end < counts.size() && counts[end] > part; ++end) {
                const From* const row = from + (end * parts + part) * from_width;
                given.insert(given.end(), row, row + from_width);
            }
            if (end == first) {
                gap = gap ? std::optional(*gap + d_part.timing().period) : gap;
                ++first;
                continue;
            }
            if (const std::uint64_t missed = std::exchange(gap, 0).value_or(0);
                missed > 0 && d_part.has_memory()) {
                one.skip(missed);
            }
            std::vector<To> made((end - first) * to_width);
            for (const std::size_t row :
                 work(one, given.data(), end - first, made.data())) {
                bad.push_back(first + row);
            }
            for (const To* row = made.data(); first < end; ++first, row += to_width) {
                std::copy_n(row, to_width, to + (first * parts + part) * to_width);
            }
        }
    }
    return bad;
}

void coder_bank::encode(const std::vector<int>& counts,
                        const sample* rows,
                        std::uint8_t* reports)
{
    const auto work = [](coder& one, auto... all) {
        one.encode(all...);
        return std::vector<std::size_t>();
    };
    for_each_run(
        counts, rows, d_part.coded_length(), reports, d_part.report_bytes(), work);
}

std::vector<std::size_t> coder_bank::decode(const std::vector<int>& counts,
                                            const std::uint8_t* reports,
                                            sample* rows)
{
    const auto work = [](coder& one, auto... all) { return one.decode(all...); };
    return for_each_run(
        counts, reports, d_part.report_bytes(), rows, d_part.item_length(), work);
}

int coder_bank::payload_bits(const std::uint8_t* reports, int count) const
{
    int bits = 0;
    for (; count > 0; --count, reports += d_part.report_bytes()) {
        bits += d_coders[0]->payload_bits(reports);
    }
    return bits;
}

bool coder_bank::extrapolate(std::uint64_t ahead, int count, sample* rows) const
{
    bool has_all = d_part.has_memory() && count > 0;
    for (int part = 0; has_all && part < count; ++part) {
        has_all = d_coders[part]->extrapolate(ahead + d_gaps[part].value_or(0),
                                              d_part.layout().item(rows, part));
    }
    return has_all;
}

void coder_bank::set_statistics(const bytes& payload)
{
    for (const auto& one : d_coders) {
        one->set_statistics(payload);
    }
}

void coder_bank::skip(std::uint64_t slots)
{
    for (auto& gap : d_gaps) {
        gap = gap ? std::optional(*gap + slots) : gap;
    }
}

bool coder_bank::serialize(archive& state)
{
    state(d_gaps);
    return std::all_of(d_coders.begin(), d_coders.end(), [&](const auto& one) {
        return one->serialize(state);
    });
}

} // namespace gr::tuckercb::kernel
