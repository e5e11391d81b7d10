# SPDX-License-Identifier: GPL-2.0-only
# Sets PCSMA_HAVE_NS3 if an installed ns-3 has the modules that ours is built on.

option(PCSMA_WITH_NS3 "Build the ns-3 module if an installed ns-3 is found" ON)

include("${CMAKE_CURRENT_LIST_DIR}/ns3-targets.cmake")

# Sets PCSMA_NS3_STANDARD to the oldest C++ standard that ns-3's headers accept. They do not say.
function(pcsma_find_ns3_standard)
  include(CheckCXXSourceCompiles)
  set(CMAKE_REQUIRED_INCLUDES "${PCSMA_NS3_INCLUDE_DIR}")
  set(CMAKE_REQUIRED_QUIET ON)
  set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
  foreach(CMAKE_CXX_STANDARD 17 20 23)
    set(PCSMA_NS3_STANDARD ${CMAKE_CXX_STANDARD} PARENT_SCOPE)
    check_cxx_source_compiles("#include <ns3/core-module.h>" PCSMA_NS3_IN_CXX${CMAKE_CXX_STANDARD})
    if(PCSMA_NS3_IN_CXX${CMAKE_CXX_STANDARD})
      return()
    endif()
  endforeach()
endfunction()

set(PCSMA_NS3_MODULES core network stats mobility propagation)
if(PCSMA_WITH_NS3)
  # The version is in the library's name, or in that of the file behind it: libns3-core.so.37.
  get_filename_component(core "${PCSMA_NS3_CORE_LIBRARY}" REALPATH)
  if(core MATCHES "/libns3(\\.|-core\\.so\\.)([0-9]+)[^/]*$" AND CMAKE_MATCH_2 LESS 37)
    # The leading space keeps CMake from wrapping the line.
    message(FATAL_ERROR " pcsma needs ns-3.37 or later, not 3.${CMAKE_MATCH_2}; "
                        "or pass -DPCSMA_WITH_NS3=OFF"
    )
  endif()
  pcsma_ns3_targets(PCSMA_NS3_TARGETS ${PCSMA_NS3_MODULES})
endif()

if(PCSMA_NS3_TARGETS)
  set(PCSMA_HAVE_NS3 ON)
  pcsma_find_ns3_standard()
elseif(PCSMA_WITH_NS3)
  message(STATUS "pcsma: no simulation: an installed ns-3 (libns3-dev) was not found")
else()
  message(STATUS "pcsma: no simulation: PCSMA_WITH_NS3 is off")
endif()
