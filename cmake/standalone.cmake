# SPDX-License-Identifier: GPL-2.0-only
# The build outside an ns-3 tree. Programs, libraries and the plugin all land in the build folder.

option(PCSMA_FUZZ "Build the libFuzzer programs (needs Clang; implies PCSMA_SANITIZE)" OFF)
option(PCSMA_SANITIZE "Build with AddressSanitizer and UBSan" OFF)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Release, Debug or RelWithDebInfo" FORCE)
endif()
string(REPLACE "-O3" "-O2" CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
set(CMAKE_LINK_DEPENDS_NO_SHARED ON)

if(PCSMA_SANITIZE OR PCSMA_FUZZ)
  string(APPEND CMAKE_CXX_FLAGS " -fsanitize=address,undefined -fno-sanitize-recover=all"
         " -fno-omit-frame-pointer -g1"
  )
endif()
if(PCSMA_FUZZ)
  string(APPEND CMAKE_CXX_FLAGS " -fsanitize=fuzzer-no-link")
endif()

include(GNUInstallDirs)
include(cmake/functions.cmake)
add_compile_options(${PCSMA_WARNINGS})
include(cmake/dependencies.cmake)
include(cmake/installed-ns3.cmake)

pcsma_require(Boost_program_options_FOUND libboost-program-options-dev)
if(PCSMA_MISSING)
  list(JOIN PCSMA_MISSING " " packages)
  message(FATAL_ERROR "pcsma needs these packages: ${packages}")
endif()

add_subdirectory(graph)
add_subdirectory(solver)
add_subdirectory(surrogate)
add_subdirectory(dataset)
add_subdirectory(experiments)
if(PCSMA_HAVE_NS3)
  include(cmake/standalone-module.cmake)
  add_subdirectory(examples)
endif()
add_subdirectory(cli)
include(cmake/install.cmake)

enable_testing()
add_subdirectory(test EXCLUDE_FROM_ALL)
add_subdirectory(bench EXCLUDE_FROM_ALL)
