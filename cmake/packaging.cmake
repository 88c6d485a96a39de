# SPDX-License-Identifier: GPL-3.0-or-later
# Uninstalling, and the Debian package. Include it after every other install rule.

install(FILES README.md CONTRIBUTING.md CITATION.cff LICENSE DESTINATION share/doc/gr-tuckercb)
install(FILES MANIFEST.yml DESTINATION share/gnuradio/manifests/tuckercb
    RENAME MANIFEST-${PROJECT_VERSION}.yml)
install(DIRECTORY docs DESTINATION share/doc/gr-tuckercb)

configure_file(cmake/after_install.cmake.in after_install.cmake @ONLY)
install(SCRIPT ${PROJECT_BINARY_DIR}/after_install.cmake)
add_custom_target(uninstall COMMAND
    ${PYTHON_EXECUTABLE} -I ${PROJECT_SOURCE_DIR}/python/tuckercb/uninstall.py ${CMAKE_INSTALL_PREFIX})

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The gr-tuckercb project")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "GNU Radio blocks for limited-feedback massive MIMO")
set(CPACK_PACKAGE_DESCRIPTION "Codebooks rotated by a Tucker decomposition of the channel's
correlation, a closed OFDM loop, and the command gr_tuckercb.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION hamradio)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
file(STRINGS scripts/packages needed REGEX "^use: ")
string(REGEX REPLACE ";?use: " " " needed "${needed}")
string(REPLACE " " ", " needed "${needed}")
execute_process(
    COMMAND ${PYTHON_EXECUTABLE} -c "import sys; m = sys.version_info.minor; print(f'python3 (>= 3.{m}), python3 (<< 3.{m + 1})', end='')"
    OUTPUT_VARIABLE python_versions)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "${python_versions}${needed}")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "gnuradio-dev, python3-distributed")
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${PROJECT_SOURCE_DIR}/cmake/debian/prerm)
include(CPack)
