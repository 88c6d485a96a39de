# SPDX-License-Identifier: GPL-3.0-or-later

file(GLOB tests CONFIGURE_DEPENDS qa_*.py)
if(TUCKERCB_SANITIZE) # The tests of the blocks, without the long studies.
    list(FILTER tests INCLUDE REGEX "qa_(abuse|correlation_estimator|link|radio_blocks|radio_receiver|restarts|stored_samples)")
endif()
# OpenBLAS's idle threads spin in each of the many short processes.
list(APPEND test_environment OPENBLAS_NUM_THREADS=1
    PYTHONPATH=${stage}/${TUCKERCB_PYTHON_DIR} TUCKERCB_BUILD=${PROJECT_BINARY_DIR})
foreach(test IN LISTS tests)
    cmake_path(GET test STEM name)
    add_test(NAME ${name} COMMAND ${PYTHON_EXECUTABLE} -B ${test})
    set_tests_properties(${name} PROPERTIES
        TIMEOUT 900
        ENVIRONMENT "${test_environment}")
endforeach()
