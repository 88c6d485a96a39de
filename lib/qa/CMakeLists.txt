# SPDX-License-Identifier: GPL-3.0-or-later

if(NOT TUCKERCB_SANITIZE) # It tests names, which the sanitizers add nothing to.
    add_executable(qa_release_cc release/ec53c6e.cc)
    target_link_libraries(qa_release_cc PRIVATE gnuradio-tuckercb)
    target_compile_options(qa_release_cc PRIVATE -O0)
    add_test(NAME qa_release_cc COMMAND qa_release_cc)
endif()

find_package(PkgConfig REQUIRED)
pkg_check_modules(CPPUNIT IMPORTED_TARGET cppunit)
if(NOT CPPUNIT_FOUND)
    message(WARNING "The kernel tests are left out: install libcppunit-dev")
    return()
endif()

file(GLOB test_sources CONFIGURE_DEPENDS *.cc)
add_executable(qa_kernels ${test_sources})
target_link_libraries(qa_kernels PRIVATE tuckercb-kernels PkgConfig::CPPUNIT)
target_compile_options(qa_kernels PRIVATE -O1)
add_test(NAME qa_kernels COMMAND qa_kernels)
