# SPDX-License-Identifier: GPL-2.0-only
option(PCSMA_WITH_MPI "Let `pcsma generate` run on many machines if MPI is found" ON)
if(PCSMA_WITH_MPI)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI QUIET COMPONENTS CXX)
endif()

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
  pcsma-cli PUBLIC pcsma-surrogate Boost::program_options Boost::filesystem
                   nlohmann_json::nlohmann_json Threads::Threads
)
if(PCSMA_HAVE_NS3)
  target_compile_definitions(pcsma-cli PUBLIC PCSMA_HAVE_NS3)
  target_link_libraries(pcsma-cli PUBLIC pcsma-ns3)
endif()
if(TARGET pcsma-wifi)
  target_link_libraries(pcsma-cli PUBLIC pcsma-wifi)
endif()
if(PCSMA_WITH_MPI AND MPI_CXX_FOUND)
  set_target_properties(MPI::MPI_CXX PROPERTIES IMPORTED_GLOBAL ON)
  target_compile_definitions(
    pcsma-cli PUBLIC PCSMA_HAVE_MPI PCSMA_MPIEXEC="${MPIEXEC_EXECUTABLE}"
  )
  target_link_libraries(pcsma-cli PUBLIC MPI::MPI_CXX)
elseif(PCSMA_WITH_MPI)
  message(STATUS "pcsma: `generate` uses one machine only: MPI (libopenmpi-dev) was not found")
endif()

add_executable(pcsma ${program_sources} "${PCSMA_ROOT}/cmake/empty.cc")
target_link_libraries(pcsma PRIVATE pcsma-cli)
