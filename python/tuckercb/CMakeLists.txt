# SPDX-License-Identifier: GPL-3.0-or-later

file(GLOB binding_sources CONFIGURE_DEPENDS bindings/*.cc)
pybind11_add_module(tuckercb_python NO_EXTRAS ${binding_sources})
target_link_libraries(tuckercb_python PRIVATE gnuradio-tuckercb Volk::volk)
target_include_directories(tuckercb_python PRIVATE ${PROJECT_SOURCE_DIR}/lib)
target_compile_definitions(tuckercb_python PRIVATE TUCKERCB_VERSION="${PROJECT_VERSION}")
target_compile_options(tuckercb_python PRIVATE -O1) # Glue: it builds in half the time.

# pybind11 shares types only among modules with one ABI tag, which names the compiler unless a
# distribution blanks it. Taking GNU Radio's own spares the error "unknown base type".
execute_process(
    COMMAND ${PYTHON_EXECUTABLE} -c "import gnuradio.gr.gr_python as m; print(m.__file__, end='')"
    OUTPUT_VARIABLE runtime_module
    COMMAND_ERROR_IS_FATAL ANY)
file(STRINGS ${runtime_module} tag REGEX "__pybind11_internals_v[0-9]" LIMIT_COUNT 1)
if(tag MATCHES "__pybind11_internals_v[0-9]+([a-z0-9_]*)__")
    target_compile_definitions(tuckercb_python PRIVATE
        PYBIND11_COMPILER_TYPE="${CMAKE_MATCH_1}" PYBIND11_STDLIB="" PYBIND11_BUILD_ABI="")
endif()

# The blocks' docstrings, and a digest of the sources by which two builds can be told apart.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS
    ${PROJECT_SOURCE_DIR}/include/* ${PROJECT_SOURCE_DIR}/lib/*.h ${PROJECT_SOURCE_DIR}/lib/*.cc
    *.h *.cc *.py)
list(FILTER sources EXCLUDE REGEX "(lib|tuckercb)/(qa|fuzz)/")
file(GLOB definitions CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/grc/*.yml)
set(tools ${PROJECT_SOURCE_DIR}/cmake)
set(generated ${stage}/${package_dir}/generated.json)
add_custom_command(OUTPUT ${generated}
    COMMAND ${PYTHON_EXECUTABLE} -B ${tools}/generate.py ${generated} ${sources}
    DEPENDS ${sources} ${definitions} ${tools}/generate.py ${tools}/block_help.py
    COMMENT "Generating the docstrings and the digest of the sources"
    VERBATIM)
add_custom_target(tuckercb-generated ALL DEPENDS ${generated})
install(FILES ${generated} DESTINATION ${package_dir})

# A relative RPATH needs no ldconfig, under any prefix.
file(RELATIVE_PATH library_from_package /${package_dir} /${CMAKE_INSTALL_LIBDIR})
set_target_properties(tuckercb_python PROPERTIES
    LIBRARY_OUTPUT_DIRECTORY ${stage}/${package_dir}
    INSTALL_RPATH $ORIGIN/${library_from_package})
install(TARGETS tuckercb_python DESTINATION ${package_dir})

foreach(folder . blocks blocks/radio command files plugins studies)
    file(GLOB modules CONFIGURE_DEPENDS ${folder}/*.py ${folder}/*.pyi ${folder}/py.typed)
    tuckercb_ship(${package_dir}/${folder} ${modules})
endforeach()
file(GLOB benchmarks CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/benchmarks/*.py)
tuckercb_ship(${package_dir}/benchmarks ${benchmarks})
