// SPDX-License-Identifier: GPL-3.0-or-later
/// Schemes in Python, as the blocks see them. plugins/ has the other half, and the
/// checks.

#include "bindings.h"

#include <gnuradio/tuckercb/kernel/archive.h>
#include <gnuradio/tuckercb/kernel/registry.h>

namespace gr::tuckercb::bindings
{

namespace
{

using kernel::sample;

/// A Python object that any thread may copy or let go of.
using shared_object = std::shared_ptr<py::object>;

shared_object share(py::object given)
{
    return { new py::object(std::move(given)), [](py::object* held) {
                if (Py_IsInitialized() != 0) { // The registry outlives the interpreter.
                    const py::gil_scoped_acquire acquired;
                    delete held;
                }
            } };
}

/// Runs `call` with the GIL. A Python exception leaves as a plain one, with its words
/// alone.
template <typename Error = std::runtime_error, typename Call>
auto in_python(const Call& call)
{
    const py::gil_scoped_acquire acquired;
    try {
        return call();
    } catch (py::error_already_set& error) {
        if (error.matches(PyExc_KeyboardInterrupt)) {
            throw;
        }
        throw Error(std::string(py::str(error.value())));
    }
}

/// A copy, which the plug-in may keep or change.
template <typename Value>
dense<Value> as_rows(const Value* values, std::size_t rows, std::size_t width)
{
    return dense<Value>({ rows, width }, values);
}

class python_coder : public kernel::coder
{
public:
    python_coder(const kernel::scheme& owner, py::object end)
        : d_owner(owner), d_length_bits(end.attr("length_bits").cast<int>()),
          d_end(share(std::move(end)))
    {
    }

    void encode(const sample* channels, std::size_t slots, std::uint8_t* reports) override
    {
        in_python([&] {
            const dense<std::uint8_t> made(
                d_end->attr("encode")(as_rows(channels, slots, d_owner.item_length())));
            std::copy_n(made.data(), made.size(), reports);
        });
    }

    std::vector<std::size_t>
    decode(const std::uint8_t* reports, std::size_t slots, sample* directions) override
    {
        in_python([&] {
            const dense<sample> made(
                d_end->attr("decode")(as_rows(reports, slots, d_owner.report_bytes())));
            std::copy_n(made.data(), made.size(), directions);
        });
        const kernel::layout& items = d_owner.direction_layout();
        std::vector<std::size_t> bad;
        for (std::size_t slot = 0; slot < slots; ++slot) {
            sample* const item = items.item(directions, slot);
            for (int layer = 0; layer < items.receivers(); ++layer) {
                if (!kernel::normalize(items.subband(item, 0, layer),
                                       items.antennas() * items.subbands()) &&
                    layer == 0) {
                    bad.push_back(slot);
                }
            }
        }
        return bad;
    }

    int payload_bits(const std::uint8_t* report) const override
    {
        int length = 0;
        for (int at = 0; 8 * at < d_length_bits; ++at) {
            length = length << 8 | report[at];
        }
        return d_length_bits > 0 ? d_length_bits + 8 * length : d_owner.bits();
    }

    std::unique_ptr<coder> clone() const override
    {
        return in_python([&] {
            return std::make_unique<python_coder>(d_owner, d_end->attr("clone")());
        });
    }

    bool serialize(kernel::archive& state) override
    {
        in_python([&] {
            std::string pickled =
                state.is_loading() ? "" : d_end->attr("save")().cast<std::string>();
            state(pickled);
            if (state.is_loading()) {
                d_end->attr("load")(py::bytes(pickled));
            }
        });
        return true;
    }

    void set_statistics(const kernel::bytes& payload) override
    {
        in_python([&] { d_end->attr("set_statistics")(as_bytes(payload)); });
    }

    void skip(std::uint64_t slots) override
    {
        in_python([&] { d_end->attr("skip")(slots); });
    }

private:
    const kernel::scheme& d_owner;
    int d_length_bits; ///< 0 unless the size varies.
    shared_object d_end;
};

class python_scheme : public kernel::scheme
{
public:
    python_scheme(const kernel::scheme_settings& settings,
                  int receivers,
                  int layers,
                  const py::object& plugin)
        : scheme(settings.with_bits(plugin.attr("bits").cast<int>()), receivers, layers),
          d_plugin(share(plugin)), d_has_memory(plugin.attr("memory").cast<bool>()),
          d_learns(plugin.attr("learns").cast<bool>()),
          d_takes_eigenvectors(plugin.attr("takes").cast<std::string>() == "eigenvectors")
    {
    }

    bool has_memory() const override { return d_has_memory; }
    bool codes_subbands_apart() const override { return d_takes_eigenvectors; }
    /// How many it takes is its own affair.
    int statistics_numbers() const override { return d_learns ? 1 : 0; }

    kernel::correlation_form learns_from() const override
    {
        return d_learns ? kernel::correlation_form::snapshots : scheme::learns_from();
    }

    std::unique_ptr<kernel::coder> make_coder() const override
    {
        return in_python([&] {
            return std::make_unique<python_coder>(*this, d_plugin->attr("make_end")());
        });
    }

private:
    kernel::statistics_update learn(const kernel::correlation& checked) const override
    {
        if (!d_learns) {
            return scheme::learn(checked);
        }
        const std::vector<sample> rows = checked.snapshots();
        if (rows.empty()) { // A new drop takes the statistics back.
            return { {}, 0.0, { 1.0 } };
        }
        const int length = antennas() * subbands();
        const std::string payload = in_python([&] {
            return d_plugin
                ->attr("learn")(as_rows(rows.data(), rows.size() / length, length))
                .cast<std::string>();
        });
        return { { payload.begin(), payload.end() }, 0.0, { 1.0 } };
    }

    shared_object d_plugin;
    bool d_has_memory;
    bool d_learns;
    bool d_takes_eigenvectors;
};

void register_plugin(
    const std::string& name,
    const std::string& summary,
    bool wideband,
    bool own_bits,
    bool whole_channel,
    const std::vector<std::pair<std::string, kernel::option_value>>& options,
    py::object make_plugin)
{
    using entry = kernel::scheme_entry;
    const auto make = [held = share(std::move(make_plugin))](
                          kernel::scheme_settings settings) {
        // Its author may change a default, so the fingerprint covers them all.
        for (const char* const common : { "statistics_bits", "receivers", "layers" }) {
            settings.defaults.erase(common);
        }
        settings.options.insert(settings.defaults.begin(), settings.defaults.end());
        settings.defaults = { { "receivers", 1 }, { "layers", 1 } };
        const auto items =
            settings.layout().with_receivers(settings.whole_option("receivers"));
        return in_python<std::invalid_argument>([&] {
            return std::make_shared<python_scheme>(
                settings,
                items.receivers(),
                settings.whole_option("layers"),
                (*held)(items, settings.bits, settings.seed, settings.options));
        });
    };
    kernel::register_scheme({ name,
                              summary,
                              entry::plugin |
                                  (wideband ? entry::wideband : entry::narrow) |
                                  (own_bits ? entry::own_bits : entry::narrow) |
                                  (whole_channel ? entry::whole_channel : entry::narrow),
                              options,
                              make });
}

} // namespace

void bind_plugins(py::module_& module)
{
    module.def("register_plugin",
               register_plugin,
               "name"_a,
               "summary"_a,
               "wideband"_a,
               "own_bits"_a,
               "whole_channel"_a,
               "options"_a,
               "make_plugin"_a,
               "The compiled half of `register_scheme`.");
}

} // namespace gr::tuckercb::bindings
