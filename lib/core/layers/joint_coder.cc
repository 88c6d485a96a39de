// SPDX-License-Identifier: GPL-3.0-or-later
#include "layers/layered_scheme.h"

#include <gnuradio/tuckercb/kernel/archive.h>

#include <numeric>

namespace gr::tuckercb::kernel
{
namespace
{

/// For a scheme that has a codebook for each rank. It tries all that may be chosen.
/// With several horizons, a codebook gives a direction for each.
class joint_coder : public coder
{
public:
    explicit joint_coder(std::shared_ptr<const layered_scheme> whole)
        : d_held(std::move(whole)), d_whole(*d_held),
          d_intervals(d_whole.timing().horizons.size())
    {
    }

    void encode(const sample* channels, std::size_t slots, std::uint8_t* reports) override
    {
        for (std::size_t slot = 0; slot < slots; ++slot) {
            encode_one(channels + slot * d_whole.coded_length(),
                       reports + slot * d_whole.report_bytes());
        }
    }

    std::vector<std::size_t>
    decode(const std::uint8_t* reports, std::size_t slots, sample* directions) override
    {
        std::vector<std::size_t> bad;
        for (std::size_t slot = 0; slot < slots; ++slot) {
            const auto [book, body] =
                d_whole.joint_body(reports + slot * d_whole.report_bytes());
            d_decoded.resize(book == nullptr ? 0 : book->direction_length());
            if (book == nullptr ||
                !book->decode(body.data(), 1, d_decoded.data()).empty()) {
                d_decoded.clear();
                bad.push_back(slot);
            }
            extrapolate(0, d_whole.direction_layout().item(directions, slot));
        }
        return bad;
    }

    bool extrapolate(std::uint64_t ahead, sample* direction) const override
    {
        write_interval(
            d_decoded,
            std::min<std::uint64_t>(ahead / d_whole.timing().unit, d_intervals - 1),
            direction);
        return !d_decoded.empty();
    }

    bool serialize(archive& state) override
    {
        state(d_decoded);
        return true;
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
    /// From what a codebook decoded to an item of directions.
    void write_interval(const std::vector<sample>& decoded,
                        std::size_t interval,
                        sample* direction) const
    {
        const int length = d_whole.antennas() * d_whole.subbands();
        std::fill_n(direction, d_whole.direction_length(), sample());
        for (std::size_t at = interval * length; at < decoded.size();
             at += d_intervals * length, direction += length) {
            std::copy_n(&decoded[at], length, direction);
            if (d_intervals > 1) {
                normalize(direction, length);
            }
        }
    }

    /// In each interval.
    std::vector<double>
    promised_rates(const sample* channel, const codebook& book, const bytes& body) const
    {
        std::vector<sample> decoded(book.direction_length());
        std::vector<sample> direction(d_whole.direction_length());
        book.decode(body.data(), 1, decoded.data());
        std::vector<double> rates(d_intervals);
        for (std::size_t interval = 0; interval < d_intervals; ++interval) {
            write_interval(decoded, interval, direction.data());
            rates[interval] =
                d_whole.promised_rate(d_whole.layout().item(channel, interval),
                                      direction.data(),
                                      book.layers());
        }
        return rates;
    }

    /// The rank suits all intervals, and the CQI is the first one's.
    void encode_one(const sample* channel, std::uint8_t* report) const
    {
        double most = -1.0;
        for (int rank = d_whole.least_rank(); rank <= d_whole.layers(); ++rank) {
            const codebook& book = *d_whole.joint_book(rank);
            bytes body(book.report_bytes());
            book.encode(channel, 1, body.data());
            const std::vector<double> rates = d_whole.chooses_rank()
                                                  ? promised_rates(channel, book, body)
                                                  : std::vector{ 0.0 };
            const double rate = std::accumulate(rates.begin(), rates.end(), 0.0);
            if (rate > most) {
                most = rate;
                std::fill_n(report, d_whole.report_bytes(), 0);
                d_whole.write_head(layered_scheme::head_for(rank, rates.front()), report)
                    .put_report(body.data(), book.bits());
            }
        }
    }

    std::shared_ptr<const layered_scheme> d_held;
    const layered_scheme& d_whole;
    std::size_t d_intervals;
    std::vector<sample> d_decoded; ///< Of the last report, as its codebook gave it.
};

} // namespace

std::unique_ptr<coder> make_joint_coder(std::shared_ptr<const layered_scheme> whole)
{
    return std::make_unique<joint_coder>(std::move(whole));
}

} // namespace gr::tuckercb::kernel
