# SPDX-License-Identifier: GPL-2.0-only
# The build as contrib/pcsma in an ns-3 tree: the libraries, the plugin, and the module with
# its suites and examples. Nothing here may stop the configuration of the rest of the tree.

# The folder may have any name, such as the pcsma-main of a downloaded archive.
if(TARGET pcsma-graph OR (NOT PCSMA_ROOT MATCHES "/pcsma$"
                          AND EXISTS "${PROJECT_SOURCE_DIR}/contrib/pcsma")
)
  message(WARNING "Skipping ${PCSMA_ROOT}: this tree has another copy of pcsma")
  return()
elseif(NOT PCSMA_ROOT MATCHES "/pcsma$")
  get_filename_component(folder "${PCSMA_ROOT}" NAME)
  message(${HIGHLIGHTED_STATUS} "pcsma: contrib/${folder} is built as the module pcsma. Call it "
          "${folder} in --enable-modules, and ignore that name under 'cannot be built'."
  )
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

# Tells ns-3 of a module whose name is not that of a folder in contrib.
macro(pcsma_name_module name)
  library_target_name(${name} target)
  set(lib${name} ${target} CACHE INTERNAL "")
  set(lib${name}-obj ${target}-obj CACHE INTERNAL "")
  list(APPEND ns3-all-enabled-modules ${name})
  if(NS3_FILTER_MODULE_EXAMPLES_AND_TESTS MATCHES pcsma)
    list(APPEND NS3_FILTER_MODULE_EXAMPLES_AND_TESTS ${name})
  endif()
endmacro()

# Follows build_lib for <target>, whose suites need the further targets given.
function(pcsma_finish_module target)
  # Our public headers include each other by bare name, so users need these folders too. build_lib
  # would have exported them as absolute paths, which ns-3's installation rejects.
  set_property(
    TARGET ${target}
    PROPERTY INTERFACE_INCLUDE_DIRECTORIES "$<BUILD_INTERFACE:${CMAKE_OUTPUT_DIRECTORY}/include>"
             "$<INSTALL_INTERFACE:include>"
  )
  pcsma_offer_headers(${target} INTERFACE ${PCSMA_FOLDERS_ns3} wifi)
  target_link_libraries(${target} PUBLIC pcsma-surrogate pcsma-control)
  if(TARGET ${target}-obj) # Older trees compile a module's sources in an object library.
    pcsma_join(${target}-obj)
  else()
    pcsma_join(${target})
  endif()
  if(TARGET ${target}-test)
    pcsma_join(${target}-test g_suite)
  endif()
  if(TARGET ${target}-test AND ARGN)
    target_link_libraries(${target}-test ${LIB_AS_NEEDED_PRE} ${ARGN} ${LIB_AS_NEEDED_POST})
  endif()
endfunction()

foreach(layer ${PCSMA_LAYERS})
  add_subdirectory(${layer})
  # Several profiles can share one output folder.
  set_target_properties(pcsma-${layer} PROPERTIES OUTPUT_NAME pcsma-${layer}${build_profile_suffix})
  install(TARGETS pcsma-${layer} EXPORT ns3ExportTargets DESTINATION ${CMAKE_INSTALL_LIBDIR})
endforeach()
if(TARGET pcsma-torch)
  install(TARGETS pcsma-torch DESTINATION ${CMAKE_INSTALL_LIBDIR}/pcsma)
endif()

pcsma_module_files(sources headers)
pcsma_ns3_suites(suites suite_targets ns3)
pcsma_write_stubs("${CMAKE_OUTPUT_DIRECTORY}/include" ${headers})

# ns-3 forwards to each header from its include folder, and never looks at that file again. One
# that leads to where the header was before an update has to go.
foreach(header ${headers})
  get_filename_component(name ${header} NAME)
  set(forwarder "${CMAKE_HEADER_OUTPUT_DIRECTORY}/${name}")
  if(EXISTS "${forwarder}" AND NOT IS_SYMLINK "${forwarder}")
    file(STRINGS "${forwarder}" line LIMIT_COUNT 1 ENCODING UTF-8)
    if(line MATCHES "^#include \"(.*)\"$" AND NOT CMAKE_MATCH_1 STREQUAL "${PCSMA_ROOT}/${header}")
      file(REMOVE "${forwarder}")
    endif()
  endif()
endforeach()

# The module, its suites and its examples include private headers from the root.
include_directories(. ${PCSMA_HEADER_FOLDERS})
if(PCSMA_WERROR)
  add_compile_options(${PCSMA_WARNINGS})
  include_directories(SYSTEM "${CMAKE_OUTPUT_DIRECTORY}/include") # ns-3's own headers fail -Wextra
endif()
pcsma_name_module(pcsma)
add_subdirectory(wifi)
build_lib(
  LIBNAME pcsma
  SOURCE_FILES ${sources} cmake/empty.cc
  HEADER_FILES ${headers}
  LIBRARIES_TO_LINK ${PCSMA_NS3_TARGETS} pcsma-control pcsma-surrogate pcsma-solver pcsma-engine
                    pcsma-graph
  TEST_SOURCES ${suites}
)
pcsma_finish_module(${libpcsma} ${suite_targets})
add_subdirectory(try EXCLUDE_FROM_ALL)
