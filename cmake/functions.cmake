# SPDX-License-Identifier: GPL-2.0-only
# Helpers that both modes of the build use.

# Sets <out> to the files that match the patterns, which are relative to the calling folder.
function(pcsma_glob out)
  file(GLOB files CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" ${ARGN})
  set(${out} ${files} PARENT_SCOPE)
endfunction()

# Notes a required Debian package in PCSMA_MISSING unless the variable <found> is true.
function(pcsma_require found package)
  if(NOT ${found})
    set(PCSMA_MISSING ${PCSMA_MISSING} ${package} PARENT_SCOPE)
  endif()
endfunction()

# Adds the shared library pcsma-<name>, also known as pcsma::<name>, from the given sources.
function(pcsma_add_library name)
  set(target pcsma-${name})
  add_library(${target} SHARED ${ARGN} "${PCSMA_ROOT}/cmake/empty.cc")
  add_library(pcsma::${name} ALIAS ${target})
  target_include_directories(${target} PRIVATE "${PCSMA_ROOT}")
  target_compile_features(${target} PUBLIC cxx_std_17)
  # Without these two, a call within a shared library is never inlined.
  target_compile_options(${target} PRIVATE -fno-semantic-interposition)
  set_target_properties(${target} PROPERTIES VISIBILITY_INLINES_HIDDEN ON)
  string(REGEX MATCH "^[0-9]+\\.[0-9]+" abi ${PCSMA_VERSION})
  set_target_properties(${target} PROPERTIES EXPORT_NAME ${name} SOVERSION ${abi})
endfunction()

# Adds the library of the calling folder, one of the three that know nothing of ns-3.
function(pcsma_add_layer name)
  pcsma_glob(sources *.cc internal/*.cc)
  pcsma_add_library(${name} ${sources})
  target_include_directories(pcsma-${name} PUBLIC "$<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}>")
endfunction()

# Sets <out> to the ns-3 modules whose "ns3/<name>-module.h" a program includes, but for our own.
function(pcsma_included_modules out source)
  file(STRINGS "${source}" modules REGEX "^#include .ns3/[a-z-]+-module\\.h")
  list(TRANSFORM modules REPLACE ".*ns3/([a-z-]+)-module.*" "\\1")
  list(REMOVE_ITEM modules pcsma)
  set(${out} ${modules} PARENT_SCOPE)
endfunction()
