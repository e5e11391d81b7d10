# SPDX-License-Identifier: GPL-2.0-only
# Nothing refers to a command, which registers itself, so the commands belong to the program. The
# rest is a library that tests and benchmarks can link too.
set(program_pattern "(^main|-command)\\.cc$")
pcsma_glob(sources *.cc */*.cc)
if(NOT PCSMA_HAVE_NS3)
  list(REMOVE_ITEM sources simulate-command.cc)
endif()
set(program_sources ${sources})
list(FILTER program_sources INCLUDE REGEX "${program_pattern}")
list(FILTER sources EXCLUDE REGEX "${program_pattern}")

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

add_executable(pcsma ${program_sources} "${PCSMA_ROOT}/cmake/empty.cc")
target_link_libraries(pcsma PRIVATE pcsma-cli)
