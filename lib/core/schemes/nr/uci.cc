// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/tuckercb/kernel/uci.h>

#include "layers/layered_scheme.h"
#include "schemes/nr/standard_codebook.h"

namespace gr::tuckercb::kernel
{
namespace
{

/// The scheme with its wrapper. For one antenna and one layer, that changes no byte.
std::shared_ptr<const layered_scheme> wrapped(const scheme& feedback)
{
    if (feedback.part().most_joint_layers() == 0 || feedback.parts() > 1) {
        refuse(feedback.name(),
               "only a report of type1 or etype2 for all subbands, or a predicted PMI, "
               "is in the standard");
    }
    const scheme::sptr held = feedback.shared_from_this();
    const auto whole = std::dynamic_pointer_cast<const layered_scheme>(held);
    return whole ? whole : std::make_shared<layered_scheme>(held, layering());
}

/// A valid report, taken apart.
struct opened_report {
    opened_report(const scheme& feedback, const std::uint8_t* report)
        : whole(wrapped(feedback)), head(whole->head_of(report))
    {
        const auto [found, bits] = whole->joint_body(report);
        book = dynamic_cast<const nr::standard_codebook*>(found);
        body = bits;
        std::vector<sample> directions(book == nullptr ? 0 : book->direction_length());
        if (book == nullptr || !book->decode(body.data(), 1, directions.data()).empty()) {
            refuse(feedback.name(), "the bytes are not a report of this codebook");
        }
    }

    std::shared_ptr<const layered_scheme> whole;
    report_head head;
    const nr::standard_codebook* book;
    bytes body;
};

int rank_bits(const layered_scheme& whole)
{
    return bit_width(whole.layers() - whole.least_rank());
}

void check_defined(const scheme& feedback)
{
    if (const std::string words = feedback.caveat(); !words.empty()) {
        refuse(feedback.name(), words);
    }
}

/// From one bit in a byte to the form of a report.
bytes packed_bits(const std::string& who, const bytes& bits)
{
    bytes all((bits.size() + 7) / 8);
    bit_writer writer(all.data(), static_cast<int>(bits.size()));
    for (const int bit : bits) {
        writer.put(in_range(who, "a bit", bit, 0, 1), 1);
    }
    return all;
}

} // namespace

uci_report to_uci(const scheme& feedback, const std::uint8_t* report, int cqi)
{
    const opened_report own(feedback, report);
    check_defined(feedback);
    in_range(feedback.name(), "cqi", cqi, 0, (1 << cqi_bits) - 1);
    bytes part1;
    nr::append_field(
        part1, own.head.rank - own.whole->least_rank(), rank_bits(*own.whole));
    nr::append_field(part1, own.head.cqi.value_or(cqi), cqi_bits);
    nr::append_field(
        part1, own.book->side_field(own.body.data()), own.whole->side_bits());
    return { part1, own.book->part2(own.body.data()) };
}

bytes from_uci(const scheme& feedback, const bytes& part1, const bytes& part2)
{
    const auto whole = wrapped(feedback);
    const std::string& who = feedback.name();
    check_defined(feedback);
    const bytes one = packed_bits(who, part1);
    const bytes two = packed_bits(who, part2);
    if (const std::size_t wanted = rank_bits(*whole) + cqi_bits + whole->side_bits();
        part1.size() != wanted) {
        refuse(who, "Part 1 has ", part1.size(), " bits, but must have ", wanted);
    }
    bit_reader first(one.data(), static_cast<int>(part1.size()));
    const auto take = [&](int width) { return static_cast<int>(first.take(width)); };
    const int rank = whole->least_rank() + take(rank_bits(*whole));
    in_range(who, "the rank", rank, 1, whole->layers());
    const report_head head{ rank, take(cqi_bits) };

    const auto& book =
        dynamic_cast<const nr::standard_codebook&>(*whole->joint_book(rank));
    bytes body(book.report_bytes());
    const auto size = static_cast<int>(part2.size());
    nr::part2_reader second{ { two.data(), size } };
    const bool is_defined =
        book.from_part2(second, take(whole->side_bits()), body.data());
    if (std::count(second.left.begin(), second.left.end(), 0) == 0) {
        refuse(who,
               "Part 2 has ",
               part2.size(),
               " bits, but must have ",
               size - second.left[2],
               ", or ",
               size - second.left[1],
               " without its last group, or ",
               size - second.left[0],
               " with its first alone");
    }
    if (!is_defined) {
        refuse(who,
               "Part 2 has an index that the standard does not define, or a bitmap that "
               "disagrees with Part 1");
    }
    bytes report(whole->report_bytes());
    whole->write_head(head, report.data()).put_report(body.data(), book.bits());
    return report;
}

report_indices standard_indices(const scheme& feedback, const std::uint8_t* report)
{
    const opened_report own(feedback, report);
    report_indices indices = own.book->indices(own.body.data());
    indices["rank"] = own.head.rank;
    return indices;
}

std::vector<matrix> standard_precoders(const scheme& feedback, const std::uint8_t* report)
{
    const opened_report own(feedback, report);
    const nr::panel& array = own.book->array();
    const std::vector<std::complex<double>> values =
        own.book->all_directions(own.body.data());
    const int rank = own.head.rank;
    std::vector<matrix> precoders(values.size() / array.ports() / rank,
                                  matrix(array.ports(), rank));
    const std::complex<double>* next = values.data();
    for (int layer = 0; layer < rank; ++layer) {
        for (matrix& precoder : precoders) {
            const Eigen::VectorXcd column =
                Eigen::VectorXcd::Map(next, array.ports()).normalized();
            for (int antenna = 0; antenna < array.ports(); ++antenna, ++next) {
                precoder(array.port_of(antenna), layer) =
                    std::conj(column[antenna]) / std::sqrt(rank);
            }
        }
    }
    return precoders;
}

} // namespace gr::tuckercb::kernel
