# SPDX-License-Identifier: GPL-2.0-only
# The commands that the program and the Python package share. It is not installed.

# Nothing refers to a command, which registers itself, so each <name>-command.cc of the calling
# folder is an object, pcsma-<name>-command, that a front links by name. The folder's other sources
# become the static library <library>. Sets <commands> to the objects.
function(pcsma_add_commands library commands)
  set(CMAKE_POSITION_INDEPENDENT_CODE ON)
  string(REPLACE -Og -O1 lighter "${PCSMA_COLD}") # Some loop over all of a large graph.
  add_compile_options(${lighter})
  pcsma_glob(sources *.cc */*.cc)
  list(REMOVE_ITEM sources main.cc)
  set(objects ${sources})
  list(FILTER sources EXCLUDE REGEX "-command\\.cc$")
  add_library(${library} STATIC ${sources})
  list(REMOVE_ITEM objects ${sources})
  if(NOT PCSMA_HAVE_NS3)
    list(REMOVE_ITEM objects simulate-command.cc try-command.cc)
  endif()
  list(TRANSFORM objects REPLACE "(.+)\\.cc$" "pcsma-\\1" OUTPUT_VARIABLE targets)
  foreach(source target IN ZIP_LISTS objects targets)
    add_library(${target} OBJECT ${source})
    target_link_libraries(${target} PRIVATE ${library})
  endforeach()
  set(${commands} ${targets} PARENT_SCOPE)
endfunction()

pcsma_add_commands(pcsma-api commands)
set(PCSMA_API_COMMANDS ${commands} PARENT_SCOPE)
target_include_directories(pcsma-api PUBLIC "${PCSMA_ROOT}")
target_compile_definitions(pcsma-api PUBLIC PCSMA_VERSION="${PCSMA_VERSION}")
target_link_libraries(pcsma-api PUBLIC pcsma-surrogate)
if(PCSMA_HAVE_NS3)
  target_compile_definitions(pcsma-api PUBLIC PCSMA_HAVE_NS3)
  target_link_libraries(pcsma-api PUBLIC pcsma-ns3)
endif()
if(TARGET pcsma-wifi)
  target_link_libraries(pcsma-api PUBLIC pcsma-wifi)
endif()
