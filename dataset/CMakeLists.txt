# SPDX-License-Identifier: GPL-2.0-only
pcsma_add_layer(dataset)
target_link_libraries(pcsma-dataset PUBLIC pcsma-surrogate PRIVATE Threads::Threads)
target_compile_definitions(pcsma-dataset PRIVATE PCSMA_VERSION="${PCSMA_VERSION}")

option(PCSMA_WITH_MPI "Let `pcsma generate` run on many machines if MPI is found" ON)
if(PCSMA_WITH_MPI)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI QUIET COMPONENTS CXX)
endif()
if(PCSMA_WITH_MPI AND MPI_CXX_FOUND)
  target_compile_definitions(
    pcsma-dataset PUBLIC "$<BUILD_INTERFACE:PCSMA_HAVE_MPI>"
                         "$<BUILD_INTERFACE:PCSMA_MPIEXEC=\"${MPIEXEC_EXECUTABLE}\">"
  )
  target_link_libraries(pcsma-dataset PRIVATE MPI::MPI_CXX)
elseif(PCSMA_WITH_MPI)
  message(STATUS "pcsma: `generate` uses one machine only: MPI (libopenmpi-dev) was not found")
endif()
