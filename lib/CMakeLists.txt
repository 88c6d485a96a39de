# SPDX-License-Identifier: GPL-3.0-or-later

# The kernels are a target of their own so that their tests can reach private headers.
file(GLOB_RECURSE kernel_sources CONFIGURE_DEPENDS kernel/*.cc)
add_library(tuckercb-kernels OBJECT ${kernel_sources})
target_include_directories(tuckercb-kernels PUBLIC . ${PROJECT_SOURCE_DIR}/include)
target_link_libraries(tuckercb-kernels PUBLIC
    Eigen3::Eigen hwy::hwy Volk::volk Boost::headers gnuradio::gnuradio-fec gnuradio::gnuradio-fft)
# Without errno, a square root is one instruction and its loop can be vectorised.
target_compile_options(tuckercb-kernels PRIVATE
    -fno-math-errno)
# The search keeps vectors in structs, which SVE's sizeless types do not allow.
target_compile_definitions(tuckercb-kernels PUBLIC
    gnuradio_tuckercb_EXPORTS
    "HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128)")

file(GLOB_RECURSE block_sources CONFIGURE_DEPENDS blocks/*.cc)
add_library(gnuradio-tuckercb SHARED ${block_sources})
target_include_directories(gnuradio-tuckercb PUBLIC
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:include>)
target_link_libraries(gnuradio-tuckercb
    PUBLIC gnuradio::gnuradio-runtime
    PRIVATE $<BUILD_INTERFACE:tuckercb-kernels>)
target_compile_features(gnuradio-tuckercb PUBLIC cxx_std_17)
set_target_properties(gnuradio-tuckercb PROPERTIES
    VERSION ${PROJECT_VERSION}
    SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})

set(config_dir ${CMAKE_INSTALL_LIBDIR}/cmake/gnuradio-tuckercb)
install(TARGETS gnuradio-tuckercb EXPORT gnuradio-tuckercbTargets)
install(EXPORT gnuradio-tuckercbTargets NAMESPACE gnuradio:: DESTINATION ${config_dir})
install(FILES ${PROJECT_SOURCE_DIR}/cmake/gnuradio-tuckercbConfig.cmake DESTINATION ${config_dir})
install(DIRECTORY ${PROJECT_SOURCE_DIR}/include/ DESTINATION include)
