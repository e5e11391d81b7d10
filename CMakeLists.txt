# SPDX-License-Identifier: GPL-2.0-only
cmake_minimum_required(VERSION 3.18)
file(STRINGS VERSION PCSMA_VERSION LIMIT_COUNT 1)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS VERSION)
set(PCSMA_ROOT "${CMAKE_CURRENT_SOURCE_DIR}")

if(COMMAND build_lib AND DEFINED NS3_VER)
  # Inside an ns-3 tree, which learns a module's dependencies by searching this file's text.
  set(PCSMA_IN_TREE ON)
  set(PCSMA_NS3_TARGETS ${libcore} ${libnetwork} ${libstats} ${libmobility} ${libpropagation})
  include(cmake/in-tree.cmake)
elseif(CMAKE_SOURCE_DIR STREQUAL PCSMA_ROOT)
  project(pcsma VERSION ${PCSMA_VERSION} LANGUAGES CXX)
  set(PCSMA_TOP_LEVEL ON)
  include(cmake/standalone.cmake)
else()
  project(pcsma LANGUAGES CXX) # A version here would become that of a parent that has none.
  include(cmake/standalone.cmake)
endif()
