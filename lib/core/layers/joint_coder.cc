// SPDX-License-Identifier: GPL-3.0-or-later
#include "layers/layered_scheme.h"

namespace gr::tuckercb::kernel
{
namespace
{

/// For a scheme that has a codebook for each rank. It tries all that may be chosen.
class joint_coder : public coder
{
public:
    explicit joint_coder(const layered_scheme& whole) : d_whole(whole) {}

    void encode(const sample* channels, std::size_t slots, std::uint8_t* reports) override
    {
        for (std::size_t slot = 0; slot < slots; ++slot) {
            encode_one(d_whole.layout().item(channels, slot),
                       reports + slot * d_whole.report_bytes());
        }
    }

    std::vector<std::size_t>
    decode(const std::uint8_t* reports, std::size_t slots, sample* directions) override
    {
        std::fill_n(directions, slots * d_whole.direction_length(), sample());
        std::vector<std::size_t> bad;
        for (std::size_t slot = 0; slot < slots; ++slot) {
            const auto [book, body] =
                d_whole.joint_body(reports + slot * d_whole.report_bytes());
            if (book == nullptr ||
                !book->decode(body.data(),
                              1,
                              d_whole.direction_layout().item(directions, slot))
                     .empty()) {
                bad.push_back(slot);
            }
        }
        return bad;
    }

    int payload_bits(const std::uint8_t* report) const override
    {
        const auto [book, body] = d_whole.joint_body(report);
        return book == nullptr ? 0
                               : d_whole.head_bits() + book->payload_bits(body.data());
    }

    std::unique_ptr<coder> clone() const override
    {
        return std::make_unique<joint_coder>(*this);
    }

private:
    void encode_one(const sample* channel, std::uint8_t* report) const
    {
        std::vector<sample> directions(d_whole.direction_length());
        double most = -1.0;
        for (int rank = d_whole.least_rank(); rank <= d_whole.layers(); ++rank) {
            const codebook& book = *d_whole.joint_book(rank);
            bytes body(book.report_bytes());
            book.encode(channel, 1, body.data());
            double rate = 0.0;
            if (d_whole.chooses_rank()) {
                book.decode(body.data(), 1, directions.data());
                rate = d_whole.promised_rate(channel, directions.data(), rank);
            }
            if (rate > most) {
                most = rate;
                std::fill_n(report, d_whole.report_bytes(), 0);
                d_whole.write_head(layered_scheme::head_for(rank, rate), report)
                    .put_report(body.data(), book.bits());
            }
        }
    }

    const layered_scheme& d_whole;
};

} // namespace

std::unique_ptr<coder> make_joint_coder(const layered_scheme& whole)
{
    return std::make_unique<joint_coder>(whole);
}

} // namespace gr::tuckercb::kernel
