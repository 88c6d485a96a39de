// SPDX-License-Identifier: GPL-3.0-or-later
#include "feedback/coder_bank.h"
#include "layers/combiner.h"
#include "layers/layered_scheme.h"

#include <gnuradio/tuckercb/kernel/archive.h>

namespace gr::tuckercb::kernel
{
namespace
{

/// For a scheme that knows nothing of layers: it codes each combined row as a channel.
class layer_coders : public coder
{
public:
    explicit layer_coders(const layered_scheme& whole)
        : d_whole(whole), d_combiner(whole, whole.one_layer()),
          d_bank(whole.one_layer(), whole.layers()),
          d_width(whole.one_layer().report_bytes())
    {
    }

    void encode(const sample* channels, std::size_t slots, std::uint8_t* reports) override
    {
        const layout& items = d_whole.layout();
        const layout& directions = d_whole.direction_layout();
        // A layer with memory starts poorly, so it would never be chosen by its report.
        const bool ranks_first = d_whole.chooses_rank() && d_whole.has_memory();
        const std::size_t horizons = d_whole.timing().horizons.size();
        std::vector<sample> rows(slots * horizons * directions.item_length());
        std::vector<int> ranks(slots, d_whole.layers());
        for (std::size_t slot = 0; slot < slots; ++slot) {
            sample* const own = directions.item(rows.data(), slot * horizons);
            const sample* const channel = items.item(channels, slot * horizons);
            d_combiner.combine(channel, own);
            if (ranks_first) {
                ranks[slot] = d_rank = best_rank(channel, first_horizon(own).data());
            }
        }
        bytes bodies(slots * d_whole.layers() * d_width);
        d_bank.encode(ranks, rows.data(), bodies.data());
        if (d_whole.chooses_rank()) {
            station().decode(ranks, bodies.data(), rows.data());
        }
        for (std::size_t slot = 0; slot < slots; ++slot) {
            report_head head{ ranks[slot] };
            if (d_whole.chooses_rank()) {
                const sample* const channel = items.item(channels, slot * horizons);
                const sample* const sent = directions.item(rows.data(), slot);
                const int rank = ranks_first ? head.rank : best_rank(channel, sent);
                head = layered_scheme::head_for(
                    rank, d_whole.promised_rate(channel, sent, rank));
            }
            bit_writer writer =
                d_whole.write_head(head, reports + slot * d_whole.report_bytes());
            for (int layer = 0; layer < head.rank; ++layer) {
                writer.put_report(&bodies[(slot * d_whole.layers() + layer) * d_width],
                                  d_whole.one_layer().bits());
            }
        }
    }

    std::vector<std::size_t>
    decode(const std::uint8_t* reports, std::size_t slots, sample* directions) override
    {
        const layout& items = d_whole.direction_layout();
        bytes bodies(slots * d_whole.layers() * d_width);
        std::vector<int> ranks(slots);
        for (std::size_t slot = 0; slot < slots; ++slot) {
            ranks[slot] = split(reports + slot * d_whole.report_bytes(),
                                &bodies[slot * d_whole.layers() * d_width]);
        }
        std::fill_n(directions, slots * items.item_length(), sample());
        for (const std::size_t slot : d_bank.decode(ranks, bodies.data(), directions)) {
            ranks[slot] = 0;
        }
        std::vector<std::size_t> bad;
        for (std::size_t slot = 0; slot < slots; ++slot) {
            d_rank = ranks[slot] > 0 ? ranks[slot] : d_rank;
            if (ranks[slot] == 0) {
                std::fill_n(items.item(directions, slot), items.item_length(), sample());
                bad.push_back(slot);
            }
        }
        return bad;
    }

    int payload_bits(const std::uint8_t* report) const override
    {
        bytes bodies(d_whole.layers() * d_width);
        const int rank = split(report, bodies.data());
        return d_whole.head_bits() + d_bank.payload_bits(bodies.data(), rank);
    }

    std::unique_ptr<coder> clone() const override
    {
        return std::make_unique<layer_coders>(*this);
    }

    bool serialize(archive& state) override
    {
        bool has_station = d_station.has_value();
        state(d_combiner, d_statistics, d_rank, has_station);
        return d_bank.serialize(state) && (!has_station || station().serialize(state));
    }

    void set_statistics(const bytes& payload) override
    {
        d_bank.set_statistics(payload);
        if (d_station) {
            d_station->set_statistics(payload);
        }
        d_statistics = payload;
    }

    void skip(std::uint64_t slots) override
    {
        d_bank.skip(slots);
        if (d_station) {
            d_station->skip(slots);
        }
    }

    bool extrapolate(std::uint64_t ahead, sample* direction) const override
    {
        std::fill_n(direction, d_whole.direction_length(), sample());
        return d_bank.extrapolate(ahead, d_rank, direction);
    }

private:
    /// From the combiner's rows, an item of directions.
    std::vector<sample> first_horizon(const sample* rows) const
    {
        const scheme& one = d_whole.one_layer();
        std::vector<sample> item;
        for (int layer = 0; layer < d_whole.layers();
             ++layer, rows += one.coded_length()) {
            item.insert(item.end(), rows, rows + one.item_length());
        }
        return item;
    }

    /// A layer with memory must learn anew after a pause, so a change of rank has to gain
    /// 2% in rate.
    int best_rank(const sample* channel, const sample* rows) const
    {
        constexpr double hysteresis = 1.02;
        int best = 1;
        double most = 0.0;
        for (int rank = 1; rank <= d_whole.layers(); ++rank) {
            const double rate = d_whole.promised_rate(channel, rows, rank) *
                                (rank == d_rank ? hysteresis : 1.0);
            best = rate > most ? rank : best;
            most = std::max(most, rate);
        }
        return best;
    }

    /// Writes each layer's report, and returns the rank; 0 for bytes that are no report.
    int split(const std::uint8_t* report, std::uint8_t* bodies) const
    {
        const int rank = d_whole.is_valid(report) ? d_whole.head_of(report).rank : 0;
        bit_reader reader = d_whole.body_of(report);
        for (int layer = 0; layer < rank; ++layer) {
            reader.take_report(bodies + layer * d_width, d_whole.one_layer().bits());
        }
        return rank;
    }

    /// The user's copy of the other end, which tells what a report promises.
    coder_bank& station()
    {
        if (!d_station) {
            d_station.emplace(d_whole.one_layer(), d_whole.layers());
            if (d_statistics) {
                d_station->set_statistics(*d_statistics);
            }
        }
        return *d_station;
    }

    const layered_scheme& d_whole;
    combiner d_combiner;
    coder_bank d_bank;
    std::size_t d_width;
    std::optional<coder_bank> d_station;
    std::optional<bytes> d_statistics;
    int d_rank = 0; ///< Of the last report, where that matters.
};

} // namespace

std::unique_ptr<coder> make_layer_coders(const layered_scheme& whole)
{
    return std::make_unique<layer_coders>(whole);
}

} // namespace gr::tuckercb::kernel
