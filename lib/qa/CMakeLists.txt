# SPDX-License-Identifier: GPL-3.0-or-later

if(NOT TUCKERCB_SANITIZE) # They test names, which the sanitizers add nothing to.
    file(GLOB programs CONFIGURE_DEPENDS release/*.cc)
    foreach(program IN LISTS programs)
        cmake_path(GET program STEM release)
        add_executable(qa_release_${release} ${program})
        target_link_libraries(qa_release_${release} PRIVATE gnuradio-tuckercb)
        target_compile_options(qa_release_${release} PRIVATE -O0)
        add_test(NAME qa_release_${release} COMMAND qa_release_${release})
    endforeach()
endif()

find_package(PkgConfig REQUIRED)
pkg_check_modules(CPPUNIT IMPORTED_TARGET cppunit)
if(NOT CPPUNIT_FOUND)
    message(WARNING "The kernel tests are left out: install libcppunit-dev")
    return()
endif()

add_executable(qa_kernels)
tuckercb_sources(qa_kernels tests main.cc support.cc qa_*.cc)
target_link_libraries(qa_kernels PRIVATE tuckercb-phy tuckercb-core PkgConfig::CPPUNIT)
target_compile_options(qa_kernels PRIVATE -O1)
add_test(NAME qa_kernels COMMAND qa_kernels)
