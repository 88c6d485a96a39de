// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"

#include <gnuradio/tuckercb/kernel/simd.h>

PYBIND11_MODULE(tuckercb_python, module)
{
    using namespace gr::tuckercb;

    module.attr("__version__") = TUCKERCB_VERSION;
    module.attr("MOST_USERS") = kernel::max_users;

    bindings::bind_arrays(module);
    bindings::bind_statistics(module);
    bindings::bind_codebook(module);
    bindings::bind_link_ends(module);
    bindings::bind_schemes(module);
    bindings::bind_plugins(module);
    bindings::bind_kernels(module);
#ifdef TUCKERCB_BLOCKS
    py::module_::import("gnuradio.gr"); // It registers the blocks' base classes.
    bindings::bind_faults(module);
    bindings::bind_user_blocks(module);
    bindings::bind_station_blocks(module);
    bindings::bind_radio_blocks(module);
    bindings::bind_peers(module);
#endif

    module.def("simd_targets",
               kernel::simd_targets,
               "The instruction sets that the search can use here, widest first.");
    module.def("simd_target", kernel::simd_target, "The instruction set in use.");
    module.def(
        "set_simd_target",
        kernel::set_simd_target,
        py::arg("name"),
        "Chooses the instruction set for the whole process, while no search runs.");
}
