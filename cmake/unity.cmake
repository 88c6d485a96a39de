# SPDX-License-Identifier: GPL-3.0-or-later
# Most of a build's time would go into the same templates of Eigen, pybind11 and GNU Radio, again
# in each file. So files are compiled in groups, and their private names must differ.

# Gives a target the sources that match the patterns, as one group.
function(tuckercb_sources target group)
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${ARGN})
    target_sources(${target} PRIVATE ${sources})
    # The name of what refuses, `who`, stays each file's own.
    set_target_properties(${target} PROPERTIES
        UNITY_BUILD ${TUCKERCB_UNITY} UNITY_BUILD_MODE GROUP UNITY_BUILD_UNIQUE_ID who)
    # GCC would take each file for a header.
    target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
    foreach(source IN LISTS sources)
        file(STRINGS ${source} includes_itself REGEX "hwy/foreach_target")
        if(NOT includes_itself)
            set_property(SOURCE ${source} PROPERTY UNITY_GROUP ${group})
        endif()
    endforeach()
endfunction()
