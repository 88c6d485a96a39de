// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "arguments.h"
#include "rows.h"
#include "simd/mix.h"

#include <mutex>

namespace gr::tuckercb::bindings
{

using kernel::sample;
using channels = dense<sample>;

/// A kernel that Python's threads may call at once, with the sizes of what it takes.
template <typename Kernel>
struct guarded {
    template <typename... Arguments>
    guarded(kernel::layout items, int users, Arguments&&... arguments)
        : items(std::move(items)), users(users),
          held(std::forward<Arguments>(arguments)...)
    {
    }

    /// Calls `work` with the kernel, and without the GIL.
    template <typename Work>
    auto use(const Work& work)
    {
        const py::gil_scoped_release released;
        const std::lock_guard lock(guard);
        return work(held);
    }

    void serialize(kernel::archive& state)
    {
        const std::lock_guard lock(guard);
        state(held);
    }

    kernel::layout items;
    int users;
    int layers = 1;
    Kernel held;
    std::mutex guard;
};

/// Python's encoder also keeps the stamps of its last call.
struct stamping_encoder : kernel::encoder {
    using kernel::encoder::encoder;

    void serialize(kernel::archive& state) override
    {
        kernel::encoder::serialize(state);
        state(stamps);
    }

    std::vector<std::uint32_t> stamps;
};

template <typename Kernel, typename... Arguments>
auto make_guarded(Arguments&&... arguments)
{
    return std::make_unique<guarded<Kernel>>(std::forward<Arguments>(arguments)...);
}

/// A method of the kernel with these arguments, called through `use`.
template <typename... Arguments, typename Method, typename Kernel>
auto locked(Method Kernel::*method)
{
    return [method](guarded<Kernel>& self, Arguments... arguments) {
        return self.use([&](Kernel& held) { return (held.*method)(arguments...); });
    };
}

template <typename Settings>
Settings from_keywords(const std::string& who, const py::dict& keywords)
{
    const py::object settings = py::cast(Settings());
    for (const auto& [key, value] : keywords) {
        try {
            py::setattr(settings, key, value);
        } catch (const py::error_already_set& error) {
            throw py::type_error(py::str(error.matches(PyExc_AttributeError)
                                             ? "{}: there is no setting {}"
                                             : "{}: {} cannot be {!r}")
                                     .format(who, key, value));
        }
    }
    return settings.cast<Settings>();
}

template <typename Value>
const Value* of_shape(const std::string& what,
                      const dense<Value>& values,
                      const std::vector<py::ssize_t>& shape)
{
    if (!std::equal(
            shape.begin(), shape.end(), values.shape(), values.shape() + values.ndim())) {
        throw py::value_error(
            py::str("{} must have shape {}, not {}")
                .format(what, py::tuple(py::cast(shape)), shape_text(values)));
    }
    return values.data();
}

inline std::vector<const sample*>
rows_of(const std::string& what, const channels& values, int users, int length)
{
    return kernel::row_pointers(of_shape(what, values, { users, length }), users, length);
}

/// Lets `fill` write an item for each user.
template <typename Kernel, typename Fill>
channels items_from(guarded<Kernel>& self, const Fill& fill)
{
    channels made({ self.users, self.items.item_length() });
    const std::vector<sample*> rows =
        kernel::row_pointers(made.mutable_data(), self.users, self.items.item_length());
    self.use([&](Kernel& held) { fill(held, rows.data()); });
    return made;
}

} // namespace gr::tuckercb::bindings
