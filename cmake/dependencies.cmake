# SPDX-License-Identifier: GPL-3.0-or-later
# Finds what the build needs, and names all that is missing in one line.

if(TUCKERCB_BLOCKS)
    find_package(Gnuradio 3.10 QUIET COMPONENTS blocks fec fft)
else()
    find_package(Python QUIET COMPONENTS Interpreter Development.Module)
    find_package(Boost QUIET NO_MODULE)
    set(PYTHON_EXECUTABLE ${Python_EXECUTABLE})
endif()
# Asked for 3.4, Eigen 5 would decline, and CMake would go on to another prefix.
find_package(Eigen3 QUIET NO_MODULE)
find_package(hwy QUIET NO_MODULE)

macro(tuckercb_need found debian conda)
    if(NOT ${found})
        string(APPEND for_debian " ${debian}")
        string(APPEND for_conda " ${conda}")
    endif()
endmacro()
if(TUCKERCB_BLOCKS)
    tuckercb_need(Gnuradio_FOUND gnuradio-dev gnuradio-core)
else()
    tuckercb_need(Python_FOUND python3-dev python)
    tuckercb_need(Boost_FOUND libboost-dev libboost-devel)
endif()
tuckercb_need(Eigen3_FOUND libeigen3-dev eigen)
tuckercb_need(hwy_FOUND libhwy-dev libhwy)
if(for_debian) # After a blank, CMake does not fold the line.
    message(FATAL_ERROR " gr-tuckercb lacks a library: run `apt install${for_debian}`, "
        "or `conda install -c conda-forge${for_conda}`")
elseif(Eigen3_VERSION VERSION_LESS 3.4)
    message(FATAL_ERROR " Eigen 3.4 or later is needed, but ${Eigen3_DIR} has ${Eigen3_VERSION}")
endif()
find_package(pybind11 REQUIRED)
