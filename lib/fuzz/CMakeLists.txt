# SPDX-License-Identifier: GPL-3.0-or-later

# The fuzzers need coverage only of the code that reads a message.
file(GLOB readers ../kernel/coding/*.cc ../kernel/radio/*report*.cc ../kernel/schemes/tdc_plus/*.cc
    ../kernel/schemes/nr/*report.cc ../kernel/schemes/nr/*uci.cc ../kernel/layers/*coder*.cc
    ../kernel/statistics/message.cc ../kernel/statistics/exact_format.cc)
set_source_files_properties(${readers} TARGET_DIRECTORY tuckercb-kernels
    PROPERTIES COMPILE_OPTIONS -fsanitize-coverage=inline-8bit-counters,pc-table)

# The build is unoptimised, to be quick. The inner loops would then take minutes to run.
file(GLOB loops ../kernel/search/*.cc ../kernel/simd/*.cc ../kernel/algebra.cc
    ../kernel/statistics/kronecker_basis.cc ../kernel/coding/reflections.cc ../kernel/schemes/*codebook.cc
    ../kernel/schemes/lloyd.cc ../kernel/schemes/packing.cc ../kernel/schemes/tdc_plus/tree_search.cc
    ../kernel/tracking/planar.cc ../kernel/tracking/autoregression.cc)
set_property(SOURCE ${loops} TARGET_DIRECTORY tuckercb-kernels APPEND PROPERTY COMPILE_OPTIONS -O1)

foreach(name statistics reports coders)
    add_executable(fuzz_${name} ${name}.cc)
    target_link_libraries(fuzz_${name} PRIVATE tuckercb-kernels)
    target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
endforeach()
