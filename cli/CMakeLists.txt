# SPDX-License-Identifier: GPL-2.0-only
# Nothing refers to a command, which registers itself, so each is an object that the program and the
# Python package link by name. The rest is a library that tests and benchmarks can link too.
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
pcsma_glob(sources *.cc */*.cc)
if(NOT PCSMA_HAVE_NS3)
  list(REMOVE_ITEM sources simulate-command.cc)
endif()
set(commands ${sources})
list(FILTER commands INCLUDE REGEX "-command\\.cc$")
list(REMOVE_ITEM sources main.cc ${commands})

add_library(pcsma-cli STATIC ${sources} "${PCSMA_ROOT}/cmake/empty.cc")
target_include_directories(pcsma-cli PUBLIC "${PCSMA_ROOT}")
target_compile_definitions(pcsma-cli PUBLIC PCSMA_VERSION="${PCSMA_VERSION}")
target_link_libraries(
  pcsma-cli PUBLIC pcsma-experiments Boost::program_options Boost::filesystem
                   nlohmann_json::nlohmann_json Threads::Threads
)
if(PCSMA_HAVE_NS3)
  target_compile_definitions(pcsma-cli PUBLIC PCSMA_HAVE_NS3)
  target_link_libraries(pcsma-cli PUBLIC pcsma-ns3)
endif()
if(TARGET pcsma-wifi)
  target_link_libraries(pcsma-cli PUBLIC pcsma-wifi)
endif()

add_executable(pcsma main.cc)
target_link_libraries(pcsma PRIVATE pcsma-cli)
foreach(source ${commands})
  get_filename_component(name ${source} NAME_WE)
  add_library(pcsma-${name} OBJECT ${source})
  target_link_libraries(pcsma-${name} PRIVATE pcsma-cli)
  target_link_libraries(pcsma PRIVATE pcsma-${name})
endforeach()
