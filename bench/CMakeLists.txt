# SPDX-License-Identifier: GPL-2.0-only
# The target `benchmarks` builds one program for each area.

add_custom_target(benchmarks)

# Adds pcsma-<area>-bench from <area>-*.cc, linked with the given libraries.
function(pcsma_add_benchmark area)
  pcsma_glob(sources ${area}-*.cc)
  if(NOT sources)
    return()
  endif()
  add_executable(pcsma-${area}-bench ${sources})
  target_link_libraries(pcsma-${area}-bench PRIVATE pcsma-test-support ${ARGN})
  add_dependencies(benchmarks pcsma-${area}-bench)
endfunction()

pcsma_add_benchmark(solver pcsma-solver)
pcsma_add_benchmark(surrogate pcsma-surrogate)
if(PCSMA_HAVE_NS3)
  target_link_libraries(pcsma-surrogate-bench PRIVATE pcsma-ns3)
  target_compile_definitions(pcsma-surrogate-bench PRIVATE PCSMA_HAVE_NS3)
endif()
pcsma_add_benchmark(data pcsma-cli)
add_dependencies(benchmarks pcsma)
if(TARGET pcsma-torch)
  add_dependencies(benchmarks pcsma-torch)
endif()

pcsma_ns3_targets(rivals wifi spectrum antenna applications internet)
if(PCSMA_HAVE_NS3 AND rivals)
  pcsma_add_benchmark(mac pcsma-ns3 ${rivals})
endif()
if(TARGET pcsma-wifi AND rivals)
  pcsma_add_benchmark(wifi pcsma-wifi ${rivals})
endif()
pcsma_ns3_targets(internet applications internet)
if(PCSMA_HAVE_NS3 AND internet)
  pcsma_add_benchmark(tuning pcsma-ns3 ${internet})
endif()
