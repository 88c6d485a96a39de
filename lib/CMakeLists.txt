# SPDX-License-Identifier: GPL-3.0-or-later

# A layer sees the private headers of those below it, and of no other.

add_library(tuckercb-core OBJECT)
tuckercb_sources(tuckercb-core algebra core/algebra.cc core/coding/*.cc core/statistics/*.cc
    core/layers/*.cc core/station/*.cc core/tracking/*.cc)
tuckercb_sources(tuckercb-core schemes core/schemes/*.cc core/search/*.cc core/simd/*.cc)
tuckercb_sources(tuckercb-core link core/checks.cc core/random.cc core/channel/*.cc
    core/feedback/*.cc core/link/*.cc)
target_include_directories(tuckercb-core PUBLIC core ${PROJECT_SOURCE_DIR}/include)
target_link_libraries(tuckercb-core PUBLIC Eigen3::Eigen hwy::hwy Boost::headers)
# Without errno, a square root is one instruction and its loop can be vectorised.
target_compile_options(tuckercb-core PUBLIC -fno-math-errno)
# The search keeps vectors in structs, which SVE's sizeless types do not allow.
target_compile_definitions(tuckercb-core PUBLIC
    "HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128)")
if(NOT TUCKERCB_BLOCKS)
    target_compile_definitions(tuckercb-core PUBLIC TUCKERCB_STATIC)
    return()
endif()

add_library(tuckercb-phy OBJECT)
tuckercb_sources(tuckercb-phy phy phy/*.cc)
target_include_directories(tuckercb-phy PUBLIC phy)
target_link_libraries(tuckercb-phy PUBLIC
    tuckercb-core Volk::volk gnuradio::gnuradio-fec gnuradio::gnuradio-fft)

add_library(gnuradio-tuckercb SHARED)
tuckercb_sources(gnuradio-tuckercb blocks blocks/*.cc)
target_include_directories(gnuradio-tuckercb PRIVATE . PUBLIC
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:include>)
target_link_libraries(gnuradio-tuckercb
    PUBLIC gnuradio::gnuradio-runtime
    PRIVATE $<BUILD_INTERFACE:tuckercb-phy> $<BUILD_INTERFACE:tuckercb-core>)
target_compile_options(gnuradio-tuckercb PRIVATE -O1) # The loops are in the layers below.
target_compile_features(gnuradio-tuckercb PUBLIC cxx_std_17)
set_target_properties(gnuradio-tuckercb PROPERTIES
    VERSION ${PROJECT_VERSION}
    SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})

set(config_dir ${CMAKE_INSTALL_LIBDIR}/cmake/gnuradio-tuckercb)
install(TARGETS gnuradio-tuckercb EXPORT gnuradio-tuckercbTargets)
install(EXPORT gnuradio-tuckercbTargets NAMESPACE gnuradio:: DESTINATION ${config_dir})
install(FILES ${PROJECT_SOURCE_DIR}/cmake/gnuradio-tuckercbConfig.cmake DESTINATION ${config_dir})
install(DIRECTORY ${PROJECT_SOURCE_DIR}/include/ DESTINATION include)
