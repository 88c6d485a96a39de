# SPDX-License-Identifier: GPL-3.0-or-later
# A project of its own. For a private prefix, add -DCMAKE_PREFIX_PATH=PREFIX.
cmake_minimum_required(VERSION 3.22)
project(one_user LANGUAGES C CXX)

find_package(Gnuradio REQUIRED COMPONENTS blocks)
find_package(gnuradio-tuckercb REQUIRED)

add_executable(one_user one_user.cc)
target_link_libraries(one_user PRIVATE gnuradio::gnuradio-tuckercb gnuradio::gnuradio-blocks)
