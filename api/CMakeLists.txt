# SPDX-License-Identifier: GPL-2.0-only
# The commands that the program and the Python package share. It is not installed.

# Nothing refers to a command, which registers itself. So the calling folder's <name>-command.cc become
# the objects <library>-commands, which a front links whole, and its other sources the static
# <library>. Any further arguments are sources to leave out.
function(pcsma_add_commands library)
  set(CMAKE_POSITION_INDEPENDENT_CODE ON)
  string(REPLACE -Og -O1 lighter "${PCSMA_COLD}") # Some loop over all of a large graph.
  add_compile_options(${lighter})
  pcsma_glob(sources *.cc */*.cc)
  list(REMOVE_ITEM sources ${ARGN})
  set(commands ${sources})
  list(FILTER sources EXCLUDE REGEX "-command\\.cc$")
  list(REMOVE_ITEM commands ${sources})
  add_library(${library} STATIC ${sources})
  add_library(${library}-commands OBJECT ${commands})
  target_link_libraries(${library}-commands PRIVATE ${library})
  pcsma_join(${library})
  pcsma_join(${library}-commands REGISTRATION)
endfunction()

pcsma_add_commands(pcsma-api simulate-command.cc)
target_include_directories(pcsma-api PUBLIC "${PCSMA_ROOT}")
target_compile_definitions(pcsma-api PUBLIC PCSMA_VERSION="${PCSMA_VERSION}")
target_link_libraries(pcsma-api PUBLIC pcsma-surrogate)
if(PCSMA_HAVE_NS3)
  target_compile_definitions(pcsma-api PUBLIC PCSMA_HAVE_NS3)
  target_link_libraries(pcsma-api PUBLIC pcsma-ns3)
  # Apart, since Python has it in an extension of its own.
  add_library(pcsma-simulate-command OBJECT simulate-command.cc)
  set_target_properties(pcsma-simulate-command PROPERTIES POSITION_INDEPENDENT_CODE ON)
  target_link_libraries(pcsma-simulate-command PRIVATE pcsma-api)
endif()
if(TARGET pcsma-wifi)
  target_link_libraries(pcsma-api PUBLIC pcsma-wifi)
endif()
