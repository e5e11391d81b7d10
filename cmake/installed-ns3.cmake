# SPDX-License-Identifier: GPL-2.0-only
# Sets PCSMA_HAVE_NS3 if an installed ns-3 has the modules that ours is built on.

option(PCSMA_WITH_NS3 "Build the ns-3 module if an installed ns-3 is found" ON)

include("${CMAKE_CURRENT_LIST_DIR}/ns3-targets.cmake")

set(PCSMA_NS3_MODULES core network stats mobility propagation)
if(PCSMA_WITH_NS3)
  pcsma_ns3_targets(PCSMA_NS3_TARGETS ${PCSMA_NS3_MODULES})
endif()

if(PCSMA_NS3_TARGETS)
  set(PCSMA_HAVE_NS3 ON)
elseif(PCSMA_WITH_NS3)
  message(STATUS "pcsma: no simulation: an installed ns-3 (libns3-dev) was not found")
else()
  message(STATUS "pcsma: no simulation: PCSMA_WITH_NS3 is off")
endif()
