# SPDX-License-Identifier: GPL-3.0-or-later

# The fuzzers need coverage only of the code that reads a message.
file(GLOB readers ../core/coding/*.cc ../core/schemes/tdc_plus/*.cc
    ../core/schemes/nr/*report.cc ../core/schemes/nr/*uci.cc ../core/layers/*coder*.cc
    ../core/statistics/message.cc ../core/statistics/exact_format.cc)
set_source_files_properties(${readers} TARGET_DIRECTORY tuckercb-core
    PROPERTIES COMPILE_OPTIONS -fsanitize-coverage=inline-8bit-counters,pc-table)
file(GLOB readers ../phy/*/*report*.cc ../phy/mac/arq.cc)
set_source_files_properties(${readers} TARGET_DIRECTORY tuckercb-phy
    PROPERTIES COMPILE_OPTIONS -fsanitize-coverage=inline-8bit-counters,pc-table)

# The build is unoptimised, to be quick. The inner loops would then take minutes to run.
file(GLOB loops ../core/search/*.cc ../core/simd/*.cc ../core/algebra.cc
    ../core/statistics/kronecker_basis.cc ../core/coding/reflections.cc ../core/schemes/*codebook.cc
    ../core/schemes/lloyd.cc ../core/schemes/packing.cc ../core/schemes/tdc_plus/tree_search.cc
    ../core/tracking/planar.cc ../core/tracking/autoregression.cc)
set_property(SOURCE ${loops} TARGET_DIRECTORY tuckercb-core APPEND PROPERTY COMPILE_OPTIONS -O1)

foreach(name statistics reports coders)
    add_executable(fuzz_${name} ${name}.cc)
    target_link_libraries(fuzz_${name} PRIVATE tuckercb-phy tuckercb-core)
    target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
endforeach()
