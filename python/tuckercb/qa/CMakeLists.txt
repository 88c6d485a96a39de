# SPDX-License-Identifier: GPL-3.0-or-later

file(GLOB tests CONFIGURE_DEPENDS qa_*.py)
foreach(test IN LISTS tests)
    cmake_path(GET test STEM name)
    add_test(NAME ${name} COMMAND ${PYTHON_EXECUTABLE} -B ${test})
    set_tests_properties(${name} PROPERTIES
        TIMEOUT 900
        ENVIRONMENT "PYTHONPATH=${stage}/${TUCKERCB_PYTHON_DIR};TUCKERCB_BUILD=${PROJECT_BINARY_DIR}")
endforeach()
