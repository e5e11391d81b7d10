# SPDX-License-Identifier: GPL-2.0-only
# The build as contrib/pcsma in an ns-3 tree: the three libraries, the plugin, and the module with
# its suites and examples. Nothing here may stop the configuration of the rest of the tree.

if(NOT PCSMA_ROOT MATCHES "/pcsma$")
  message(${HIGHLIGHTED_STATUS} "Skipping ${PCSMA_ROOT}: the folder must be named pcsma")
  return()
endif()

include(cmake/functions.cmake)
include(cmake/dependencies.cmake)
if(PCSMA_MISSING)
  list(JOIN PCSMA_MISSING " " packages)
  message(${HIGHLIGHTED_STATUS} "Skipping contrib/pcsma: it needs the packages ${packages}")
  return()
endif()

# Sets <out> to the targets of the named modules, or to nothing if one of them is not enabled.
function(pcsma_ns3_targets out)
  set(targets)
  foreach(module ${ARGN})
    if(NOT module IN_LIST ns3-all-enabled-modules)
      set(${out} "" PARENT_SCOPE)
      return()
    endif()
    list(APPEND targets ${lib${module}})
  endforeach()
  set(${out} ${targets} PARENT_SCOPE)
endfunction()

foreach(layer graph solver surrogate)
  add_subdirectory(${layer})
  # Several profiles can share one output folder.
  set_target_properties(pcsma-${layer} PROPERTIES OUTPUT_NAME pcsma-${layer}${build_profile_suffix})
  install(TARGETS pcsma-${layer} EXPORT ns3ExportTargets DESTINATION ${CMAKE_INSTALL_LIBDIR})
endforeach()
if(TARGET pcsma-torch)
  install(TARGETS pcsma-torch DESTINATION ${CMAKE_INSTALL_LIBDIR}/pcsma)
endif()

pcsma_module_files(sources headers)
pcsma_ns3_suites(suites suite_targets)

# The module, its suites and its examples include private headers from the root.
include_directories(. ${PCSMA_GRAPH_FOLDERS} solver surrogate ${PCSMA_MODULE_FOLDERS})
if(PCSMA_WERROR)
  add_compile_options(${PCSMA_WARNINGS})
  include_directories(SYSTEM "${CMAKE_OUTPUT_DIRECTORY}/include") # ns-3's own headers fail -Wextra
endif()
build_lib(
  LIBNAME pcsma
  SOURCE_FILES ${sources} cmake/empty.cc
  HEADER_FILES ${headers}
  LIBRARIES_TO_LINK ${PCSMA_NS3_TARGETS} pcsma-surrogate pcsma-solver pcsma-graph
  TEST_SOURCES ${suites}
)

# Our public headers include each other by bare name, so users need these folders too. build_lib
# would have exported them as absolute paths, which ns-3's installation rejects.
set_property(
  TARGET ${libpcsma}
  PROPERTY INTERFACE_INCLUDE_DIRECTORIES "$<BUILD_INTERFACE:${CMAKE_OUTPUT_DIRECTORY}/include>"
           "$<INSTALL_INTERFACE:include>"
)
pcsma_offer_headers(${libpcsma} INTERFACE ${PCSMA_MODULE_FOLDERS})
target_link_libraries(${libpcsma} PUBLIC pcsma-surrogate)
if(TARGET ${libpcsma}-test AND suite_targets)
  target_link_libraries(${libpcsma}-test ${suite_targets})
endif()
