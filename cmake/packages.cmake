# SPDX-License-Identifier: GPL-2.0-only
# CPack's .deb and source archive.

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The pcsma contributors")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "Throughput of p-persistent CSMA on a conflict graph")
set(CPACK_PACKAGE_DESCRIPTION "An exact solver, a learned surrogate, an optimiser and an ns-3 MAC.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "gnuplot-nox, graphviz, libns3-dev")
set(CPACK_SOURCE_GENERATOR TGZ)
set(CPACK_SOURCE_PACKAGE_FILE_NAME pcsma-${PCSMA_VERSION})
# These match whole paths, and the clone may itself lie below a folder named build.
string(REGEX REPLACE "[][+.*?()^$|]" "\\\\\\0" root_pattern "${PCSMA_ROOT}")
set(CPACK_SOURCE_IGNORE_FILES "^${root_pattern}/(\\.git(/|$)|build|doc/_build)" /__pycache__
                              "\\.egg-info"
)
set(CPACK_VERBATIM_VARIABLES ON)
include(CPack)
