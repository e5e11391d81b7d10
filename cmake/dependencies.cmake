# SPDX-License-Identifier: GPL-2.0-only
# Finds the libraries that both modes use, and never fails: required packages that are absent are
# listed in PCSMA_MISSING.

set(PCSMA_MISSING)

find_package(Threads QUIET)
find_package(Boost 1.71 QUIET CONFIG OPTIONAL_COMPONENTS filesystem program_options)
pcsma_require(Boost_filesystem_FOUND libboost-filesystem-dev)
find_package(EXPAT QUIET)
pcsma_require(EXPAT_FOUND libexpat1-dev)
find_package(ZLIB QUIET)
pcsma_require(ZLIB_FOUND zlib1g-dev)
find_package(Iconv QUIET)
pcsma_require(Iconv_FOUND libc6-dev)
find_package(Eigen3 QUIET CONFIG)
pcsma_require(Eigen3_FOUND libeigen3-dev)
find_package(nlohmann_json 3.9 QUIET CONFIG)
pcsma_require(nlohmann_json_FOUND nlohmann-json3-dev)

# Debian's package file for xsimd asks for a library, xtl, that need not be installed.
find_path(PCSMA_XSIMD_INCLUDE_DIR xsimd/xsimd.hpp)
pcsma_require(PCSMA_XSIMD_INCLUDE_DIR libxsimd-dev)
add_library(pcsma::xsimd INTERFACE IMPORTED)
target_include_directories(pcsma::xsimd INTERFACE "${PCSMA_XSIMD_INCLUDE_DIR}")

# NLopt's own package file has a different name in each distribution.
find_path(PCSMA_NLOPT_INCLUDE_DIR nlopt.h)
find_library(PCSMA_NLOPT_LIBRARY nlopt)
if(PCSMA_NLOPT_INCLUDE_DIR AND PCSMA_NLOPT_LIBRARY)
  add_library(pcsma::nlopt UNKNOWN IMPORTED)
  set_target_properties(
    pcsma::nlopt PROPERTIES IMPORTED_LOCATION "${PCSMA_NLOPT_LIBRARY}"
                            INTERFACE_INCLUDE_DIRECTORIES "${PCSMA_NLOPT_INCLUDE_DIR}"
  )
else()
  list(APPEND PCSMA_MISSING libnlopt-dev)
endif()

include("${CMAKE_CURRENT_LIST_DIR}/libtorch.cmake")
