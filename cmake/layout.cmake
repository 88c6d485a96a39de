# SPDX-License-Identifier: GPL-3.0-or-later
# Where things go. `stage` in the build folder has the layout of an installation, so the
# command and the tests find their files there just as they do under a prefix.

# conda has no lib64, whatever the system around it has.
if(EXISTS ${CMAKE_INSTALL_PREFIX}/conda-meta AND NOT CMAKE_INSTALL_LIBDIR)
    set(CMAKE_INSTALL_LIBDIR lib)
endif()
include(GNUInstallDirs)
set(stage ${PROJECT_BINARY_DIR}/stage)

if(TUCKERCB_BLOCKS)
    # GNU Radio's own guess for /usr is a folder that Debian's Python does not search.
    execute_process(
        COMMAND ${PYTHON_EXECUTABLE} ${CMAKE_CURRENT_LIST_DIR}/python_dir.py ${CMAKE_INSTALL_PREFIX}
        OUTPUT_VARIABLE TUCKERCB_PYTHON_DIR
        OUTPUT_STRIP_TRAILING_WHITESPACE
        COMMAND_ERROR_IS_FATAL ANY)
    set(package gnuradio.tuckercb)
    set(package_dir ${TUCKERCB_PYTHON_DIR}/gnuradio/tuckercb)
else()
    set(package tuckercb)
    set(package_dir tuckercb)
endif()

# Installs files into a folder under the prefix, and links them into the stage.
function(tuckercb_ship folder)
    file(MAKE_DIRECTORY ${stage}/${folder})
    file(GLOB staged ${stage}/${folder}/*)
    foreach(link IN LISTS staged)
        if(NOT EXISTS ${link})
            file(REMOVE ${link})
        endif()
    endforeach()
    foreach(source IN LISTS ARGN)
        cmake_path(GET source FILENAME name)
        file(CREATE_LINK ${source} ${stage}/${folder}/${name} SYMBOLIC)
    endforeach()
    install(FILES ${ARGN} DESTINATION ${folder})
endfunction()
