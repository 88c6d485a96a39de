// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/layers/combiner.h"
#include "kernel/layers/layered_scheme.h"

#include <utility>

namespace gr::tuckercb::kernel
{
namespace
{

/// A coder of the wrapped scheme for each layer, at one end. Without memory, one serves
/// them all.
class coder_bank
{
public:
    explicit coder_bank(const layered_scheme& whole)
        : d_whole(whole), d_gaps(whole.layers())
    {
        for (int layer = 0; layer < (whole.has_memory() ? whole.layers() : 1); ++layer) {
            d_coders.push_back(whole.one_layer().make_coder());
        }
    }

    coder_bank(const coder_bank& other) : d_whole(other.d_whole), d_gaps(other.d_gaps)
    {
        for (const auto& one : other.d_coders) {
            d_coders.push_back(one->clone());
        }
    }

    /// Both hold the layers of each slot in turn. Only those within its rank are coded.
    void encode(const std::vector<int>& ranks, const sample* rows, std::uint8_t* bodies)
    {
        for_each_run(ranks, rows, length(), bodies, width(), [](coder& one, auto... all) {
            one.encode(all...);
            return std::vector<std::size_t>();
        });
    }

    /// Returns the slots in which a layer is no report.
    std::vector<std::size_t>
    decode(const std::vector<int>& ranks, const std::uint8_t* bodies, sample* rows)
    {
        return for_each_run(
            ranks, bodies, width(), rows, length(), [](coder& one, auto... all) {
                return one.decode(all...);
            });
    }

    int payload_bits(const std::uint8_t* body) const
    {
        return d_coders.front()->payload_bits(body);
    }

    void set_statistics(const bytes& payload)
    {
        for (const auto& one : d_coders) {
            one->set_statistics(payload);
        }
    }

    void skip(std::uint64_t slots)
    {
        for (auto& gap : d_gaps) {
            gap = gap ? std::optional(*gap + slots) : gap;
        }
    }

    bool foresee(int layer, std::uint64_t ahead, sample* row) const
    {
        return d_whole.has_memory() &&
               d_coders[layer]->foresee(ahead + d_gaps[layer].value_or(0), row);
    }

private:
    std::size_t length() const { return d_whole.one_layer().item_length(); }
    std::size_t width() const { return d_whole.one_layer().report_bytes(); }

    /// Hands each coder the runs of slots that have its layer.
    template <typename From, typename To, typename Work>
    std::vector<std::size_t> for_each_run(const std::vector<int>& ranks,
                                          const From* from,
                                          std::size_t from_width,
                                          To* to,
                                          std::size_t to_width,
                                          const Work& work)
    {
        const int layers = d_whole.layers();
        std::vector<std::size_t> bad;
        for (int layer = 0; layer < layers; ++layer) {
            coder& one = *d_coders[layer % d_coders.size()];
            std::optional<std::uint64_t>& gap = d_gaps[layer];
            for (std::size_t first = 0; first < ranks.size();) {
                std::vector<From> given;
                std::size_t end = first;
                for (; end < ranks.size() && ranks[end] > layer; ++end) {
                    const From* const row = from + (end * layers + layer) * from_width;
                    given.insert(given.end(), row, row + from_width);
                }
                if (end == first) {
                    gap = gap ? std::optional(*gap + 1) : gap;
                    ++first;
                    continue;
                }
                if (const std::uint64_t missed = std::exchange(gap, 0).value_or(0);
                    missed > 0 && d_whole.has_memory()) {
                    one.skip(missed);
                }
                std::vector<To> made((end - first) * to_width);
                for (const std::size_t row :
                     work(one, given.data(), end - first, made.data())) {
                    bad.push_back(first + row);
                }
                for (const To* row = made.data(); first < end; ++first, row += to_width) {
                    std::copy_n(row, to_width, to + (first * layers + layer) * to_width);
                }
            }
        }
        return bad;
    }

    const layered_scheme& d_whole;
    std::vector<std::unique_ptr<coder>> d_coders;
    /// The slots since each layer's last report, if it has had one.
    std::vector<std::optional<std::uint64_t>> d_gaps;
};

/// For a scheme that knows nothing of layers: it codes each combined row as a channel.
class layer_coders : public coder
{
public:
    explicit layer_coders(const layered_scheme& whole)
        : d_whole(whole), d_combiner(whole, whole.one_layer()), d_bank(whole),
          d_width(whole.one_layer().report_bytes())
    {
    }

    void encode(const sample* channels, std::size_t slots, std::uint8_t* reports) override
    {
        const layout& items = d_whole.layout();
        const layout& directions = d_whole.direction_layout();
        // A layer with memory starts poorly, so it would never be chosen by its report.
        const bool ranks_first = d_whole.chooses_rank() && d_whole.has_memory();
        std::vector<sample> rows(slots * directions.item_length());
        std::vector<int> ranks(slots, d_whole.layers());
        for (std::size_t slot = 0; slot < slots; ++slot) {
            sample* const own = directions.item(rows.data(), slot);
            d_combiner.combine(items.item(channels, slot), own);
            if (ranks_first) {
                ranks[slot] = d_rank = best_rank(items.item(channels, slot), own);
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
                const sample* const channel = items.item(channels, slot);
                const sample* const sent = directions.item(rows.data(), slot);
                const int rank = ranks_first ? head.rank : best_rank(channel, sent);
                head = layered_scheme::head_for(
                    rank, d_whole.promised_rate(channel, sent, rank));
            }
            report_writer writer =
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
        int bits = d_whole.head_bits();
        for (int layer = split(report, bodies.data()); layer-- > 0;) {
            bits += d_bank.payload_bits(&bodies[layer * d_width]);
        }
        return bits;
    }

    std::unique_ptr<coder> clone() const override
    {
        return std::make_unique<layer_coders>(*this);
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

    bool foresee(std::uint64_t ahead, sample* direction) const override
    {
        const layout& items = d_whole.direction_layout();
        std::fill_n(direction, items.item_length(), sample());
        for (int layer = 0; layer < d_rank; ++layer) {
            if (!d_bank.foresee(layer, ahead, items.subband(direction, 0, layer))) {
                return false;
            }
        }
        return d_rank > 0;
    }

private:
    /// With memory, a change of rank costs a layer its thread, so it must gain something.
    int best_rank(const sample* channel, const sample* rows) const
    {
        constexpr double loyalty = 1.02;
        int best = 1;
        double most = 0.0;
        for (int rank = 1; rank <= d_whole.layers(); ++rank) {
            const double rate = d_whole.promised_rate(channel, rows, rank) *
                                (rank == d_rank ? loyalty : 1.0);
            best = rate > most ? rank : best;
            most = std::max(most, rate);
        }
        return best;
    }

    /// Writes each layer's report, and returns the rank; 0 for bytes that are no report.
    int split(const std::uint8_t* report, std::uint8_t* bodies) const
    {
        const int rank = d_whole.is_sound(report) ? d_whole.head_of(report).rank : 0;
        report_reader reader = d_whole.body_of(report);
        for (int layer = 0; layer < rank; ++layer) {
            reader.take_report(bodies + layer * d_width, d_whole.one_layer().bits());
        }
        return rank;
    }

    /// The user's copy of the other end, which tells what a report promises.
    coder_bank& station()
    {
        if (!d_station) {
            d_station.emplace(d_whole);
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
