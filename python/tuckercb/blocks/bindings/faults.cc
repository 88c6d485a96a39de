// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"

#include <gnuradio/tuckercb/link_block.h>
#include <gnuradio/tuckercb/tags.h>

// It does not compile as the first of GNU Radio's headers.
#include <gnuradio/block_registry.h>

namespace gr::tuckercb::bindings
{
namespace
{

/// The log of a block that is written in Python.
class open_fault_log : public fault_log
{
public:
    explicit open_fault_log(const std::string& name)
    {
        log_to(std::make_shared<gr::logger>(name));
    }

    using fault_log::fail;
    using fault_log::warn;
    using fault_log::warn_often;
};

} // namespace

void bind_faults(py::module_& module)
{
    py::class_<fault_log, std::shared_ptr<fault_log>>(
        module, "fault_log", "What went wrong in a block.")
        .def("error", &fault_log::error, "Why the block gave up, or None.")
        .def("warnings",
             &fault_log::warnings,
             "Each warning so far, and how often it applied.");

    py::class_<open_fault_log, fault_log, std::shared_ptr<open_fault_log>>(
        module, "open_fault_log", "The log that a block in Python writes to.")
        .def(py::init<const std::string&>(), "name"_a)
        .def("fail", &open_fault_log::fail, "cause"_a)
        .def("warn", &open_fault_log::warn, "warning"_a)
        .def("warn_often", &open_fault_log::warn_often, "warning"_a, "place"_a = "");

    py::class_<link_block,
               fault_log,
               gr::sync_block,
               gr::block,
               gr::basic_block,
               std::shared_ptr<link_block>>(
        module,
        "link_block",
        "What the blocks share: bad input is counted, and every slot gets its item.")
        .def("bad_slots",
             &link_block::bad_slots,
             "The slots so far whose input could not be used.")
        .def("bad_tags",
             &link_block::bad_tags,
             "The tags so far that were rejected, disagreed or were long overdue.");

    module.def("layout_disagreement",
               tags::layout_disagreement,
               "value"_a,
               "antennas"_a,
               "subbands"_a,
               "receivers"_a = 1,
               "Both sides in words, if a `layout` tag disagrees with these; else None.");

    module.def(
        "compiled_block",
        [](const std::string& alias) -> py::object {
            gr::basic_block_sptr block;
            try {
                block = global_block_registry.block_lookup(pmt::mp(alias));
            } catch (const std::runtime_error&) {
                return py::none();
            }
            if (auto link = std::dynamic_pointer_cast<link_block>(block)) {
                return py::cast(link);
            }
            return py::cast(std::dynamic_pointer_cast<fault_log>(block));
        },
        "alias"_a,
        "The block of that alias, if it is a compiled one of this module; else None.");
    module.def(
        "is_in_flowgraph",
        [](gr::basic_block& block) { return block.weak_from_this().use_count() > 1; },
        "block"_a,
        "Whether anything but Python holds the block.");
}

} // namespace gr::tuckercb::bindings
