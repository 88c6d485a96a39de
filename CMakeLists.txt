# SPDX-License-Identifier: GPL-3.0-or-later
cmake_minimum_required(VERSION 3.22)
project(gr-tuckercb VERSION 0.2.0 LANGUAGES C CXX)

option(TUCKERCB_BLOCKS "Build the GNU Radio module; otherwise the wheel's package alone" ON)
option(TUCKERCB_UNITY "Compile many files as one, which is quicker from scratch" ON)
option(TUCKERCB_WERROR "Treat compiler warnings as errors" OFF)
option(TUCKERCB_SANITIZE "Build with AddressSanitizer, UBSan and the fuzzers; needs Clang" OFF)
option(BUILD_TESTING "Build the tests" ON)
if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "The kind of build" FORCE)
endif()

include(cmake/dependencies.cmake)

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
# A fused multiply-add rounds differently, and only some CPUs have one. Both ends of a
# link must build the same codewords.
add_compile_options(-Wall -Wextra -ffp-contract=off $<$<BOOL:${TUCKERCB_WERROR}>:-Werror>)
# GCC would note that it passes complex values otherwise than it did before version 4.4.
add_compile_options(-Wno-psabi)

include(cmake/layout.cmake)
include(cmake/unity.cmake)
if(TUCKERCB_SANITIZE)
    include(cmake/sanitize.cmake)
endif()

add_subdirectory(lib)
add_subdirectory(python/tuckercb)
if(NOT TUCKERCB_BLOCKS)
    return()
endif()

file(GLOB definitions CONFIGURE_DEPENDS grc/*.yml)
tuckercb_ship(share/gnuradio/grc/blocks ${definitions})
file(GLOB examples CONFIGURE_DEPENDS examples/*.grc examples/*.py)
tuckercb_ship(share/gnuradio/examples/tuckercb ${examples})

file(RELATIVE_PATH python_from_bin /bin /${TUCKERCB_PYTHON_DIR})
configure_file(apps/gr_tuckercb.in ${stage}/bin/gr_tuckercb @ONLY)
install(PROGRAMS ${stage}/bin/gr_tuckercb DESTINATION bin)

if(BUILD_TESTING)
    enable_testing()
    add_subdirectory(lib/qa)
    add_subdirectory(python/tuckercb/qa)
endif()
if(TUCKERCB_SANITIZE)
    add_subdirectory(lib/fuzz)
endif()

install(DIRECTORY examples/cpp DESTINATION share/gnuradio/examples/tuckercb)
include(cmake/packaging.cmake)
