# SPDX-License-Identifier: GPL-3.0-or-later

file(GLOB binding_sources CONFIGURE_DEPENDS bindings/*.cc)
pybind11_add_module(tuckercb_python NO_EXTRAS ${binding_sources})
target_link_libraries(tuckercb_python PRIVATE gnuradio-tuckercb Volk::volk)
target_compile_definitions(tuckercb_python PRIVATE TUCKERCB_VERSION="${PROJECT_VERSION}")
target_compile_options(tuckercb_python PRIVATE -O1) # Glue: it builds in half the time.

# pybind11 shares types only among modules of one compiler, though Clang's ABI is GCC's.
# Taking GNU Radio's tag spares a Clang build the error "unknown base type".
if(CMAKE_CXX_COMPILER_ID STREQUAL Clang)
    execute_process(
        COMMAND ${PYTHON_EXECUTABLE} -c "import gnuradio.gr.gr_python as m; print(m.__file__, end='')"
        OUTPUT_VARIABLE runtime_module)
    file(STRINGS ${runtime_module} tag REGEX pybind11_internals LIMIT_COUNT 1)
    if(tag MATCHES "_gcc_libstdcpp(_cxxabi[0-9]+)")
        target_compile_definitions(tuckercb_python PRIVATE
            PYBIND11_COMPILER_TYPE="_gcc" PYBIND11_BUILD_ABI="${CMAKE_MATCH_1}")
    endif()
endif()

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
