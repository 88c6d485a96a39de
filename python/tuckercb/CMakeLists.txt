# SPDX-License-Identifier: GPL-3.0-or-later

pybind11_add_module(tuckercb_python NO_EXTRAS)
tuckercb_sources(tuckercb_python core bindings/*.cc)
target_include_directories(tuckercb_python PRIVATE ${PROJECT_SOURCE_DIR}/lib/core)
target_compile_definitions(tuckercb_python PRIVATE
    TUCKERCB_VERSION="${PROJECT_VERSION}" TUCKERCB_PACKAGE="${package}")
target_compile_options(tuckercb_python PRIVATE -O1) # Glue: it builds in half the time.
set_target_properties(tuckercb_python PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${stage}/${package_dir})
install(TARGETS tuckercb_python DESTINATION ${package_dir})
foreach(folder . command files plugins studies)
    file(GLOB modules CONFIGURE_DEPENDS ${folder}/*.py ${folder}/py.typed)
    tuckercb_ship(${package_dir}/${folder} ${modules})
endforeach()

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

# The stubs come from the built module, which Python cannot load beside the sanitizers.
if(NOT TUCKERCB_SANITIZE)
    set(stubs ${stage}/${package_dir}/tuckercb_python.pyi ${stage}/${package_dir}/kernel.pyi)
    add_custom_command(OUTPUT ${stubs}
        COMMAND ${PYTHON_EXECUTABLE} -B ${tools}/stubs.py $<TARGET_FILE:tuckercb_python>
        DEPENDS tuckercb_python ${tools}/stubs.py
        COMMENT "Generating the type stubs"
        VERBATIM)
    add_custom_target(tuckercb-stubs ALL DEPENDS ${stubs})
    install(FILES ${stubs} DESTINATION ${package_dir})
endif()

# pybind11 shares types among the modules that have one ABI tag.
if(NOT TUCKERCB_BLOCKS)
    target_link_libraries(tuckercb_python PRIVATE tuckercb-core)
    target_compile_definitions(tuckercb_python PRIVATE PYBIND11_COMPILER_TYPE="_tuckercb")
    get_target_property(highway hwy::hwy TYPE)
    if(highway STREQUAL SHARED_LIBRARY) # The wheel carries it.
        install(FILES $<TARGET_FILE:hwy::hwy> DESTINATION ${package_dir}
            RENAME $<TARGET_SONAME_FILE_NAME:hwy::hwy>)
        set_target_properties(tuckercb_python PROPERTIES INSTALL_RPATH $ORIGIN)
    endif()
    return()
endif()

# The tag names the compiler unless a distribution blanks it. Taking GNU Radio's own spares the
# error "unknown base type".
execute_process(
    COMMAND ${PYTHON_EXECUTABLE} -c "import gnuradio.gr.gr_python as m; print(m.__file__, end='')"
    OUTPUT_VARIABLE runtime_module
    COMMAND_ERROR_IS_FATAL ANY)
file(STRINGS ${runtime_module} tag REGEX "__pybind11_internals_v[0-9]" LIMIT_COUNT 1)
if(tag MATCHES "__pybind11_internals_v[0-9]+([a-z0-9_]*)__")
    target_compile_definitions(tuckercb_python PRIVATE
        PYBIND11_COMPILER_TYPE="${CMAKE_MATCH_1}" PYBIND11_STDLIB="" PYBIND11_BUILD_ABI="")
endif()

tuckercb_sources(tuckercb_python blocks blocks/bindings/*.cc)
target_include_directories(tuckercb_python PRIVATE bindings)
target_compile_definitions(tuckercb_python PRIVATE TUCKERCB_BLOCKS)
target_link_libraries(tuckercb_python PRIVATE gnuradio-tuckercb Volk::volk)
# A relative RPATH needs no ldconfig, under any prefix.
file(RELATIVE_PATH library_from_package /${package_dir} /${CMAKE_INSTALL_LIBDIR})
set_target_properties(tuckercb_python PROPERTIES INSTALL_RPATH $ORIGIN/${library_from_package})

foreach(folder blocks blocks/radio ../../benchmarks)
    file(GLOB modules CONFIGURE_DEPENDS ${folder}/*.py)
    string(REPLACE ../ "" folder ${folder})
    tuckercb_ship(${package_dir}/${folder} ${modules})
endforeach()
