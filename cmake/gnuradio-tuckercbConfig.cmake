# SPDX-License-Identifier: GPL-3.0-or-later
# Gives the target gnuradio::gnuradio-tuckercb.
include(CMakeFindDependencyMacro)
find_dependency(Gnuradio)
include(${CMAKE_CURRENT_LIST_DIR}/gnuradio-tuckercbTargets.cmake)
