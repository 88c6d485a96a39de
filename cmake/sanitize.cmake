# SPDX-License-Identifier: GPL-3.0-or-later
# The build of scripts/abuse, for Clang. Python is not instrumented, so the tests preload
# the sanitizers' runtime.

set(TUCKERCB_UNITY OFF) # Its files have options of their own.
execute_process(
    COMMAND ${CMAKE_CXX_COMPILER} -print-file-name=libclang_rt.asan-${CMAKE_SYSTEM_PROCESSOR}.so
    OUTPUT_VARIABLE sanitizer_runtime OUTPUT_STRIP_TRAILING_WHITESPACE)
cmake_path(GET sanitizer_runtime PARENT_PATH sanitizer_folder)
add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -gline-tables-only)
# With SSE4 as the baseline, Highway leaves out its emulated vectors, whose instrumented
# code takes minutes to compile and to run. scripts/test does cover the portable target.
if(CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64)
    add_compile_options(-msse4.2 -maes -mpclmul)
endif()
add_link_options(-fsanitize=address,undefined)
foreach(kind SHARED MODULE)
    string(APPEND CMAKE_${kind}_LINKER_FLAGS " -shared-libsan -Wl,-rpath,${sanitizer_folder}")
endforeach()
# Python leaks by design. The kernel tests and the fuzzers do check for leaks.
set(test_environment
    "LD_PRELOAD=${sanitizer_runtime}:libstdc++.so.6" ASAN_OPTIONS=detect_leaks=0 TUCKERCB_SANITIZED=1)
