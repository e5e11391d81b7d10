# SPDX-License-Identifier: GPL-2.0-only
# The ns-3 module, pcsma::ns3, built against an installed ns-3.

pcsma_module_files(sources headers)
pcsma_add_library(ns3 ${sources})
target_link_libraries(pcsma-ns3 PUBLIC pcsma-surrogate pcsma-control ${PCSMA_NS3_TARGETS})
target_compile_features(pcsma-ns3 PUBLIC cxx_std_${PCSMA_NS3_STANDARD})
if(PCSMA_SANITIZE OR CMAKE_BUILD_TYPE STREQUAL "Debug")
  target_compile_definitions(
    pcsma-ns3 PUBLIC "$<BUILD_INTERFACE:NS3_ASSERT_ENABLE>" "$<BUILD_INTERFACE:NS3_LOG_ENABLE>"
  )
endif()

# An ns-3 tree offers each public header as "ns3/<name>" and all as "ns3/pcsma-module.h". The same
# names here let one scenario compile in both places.
set(PCSMA_FORWARDING_DIR "${PROJECT_BINARY_DIR}/include")
set(all "")
foreach(header ${headers})
  get_filename_component(name ${header} NAME)
  file(CONFIGURE OUTPUT "${PCSMA_FORWARDING_DIR}/ns3/${name}" CONTENT "#include <${name}>\n")
  string(APPEND all "#include <${name}>\n")
endforeach()
file(CONFIGURE OUTPUT "${PCSMA_FORWARDING_DIR}/ns3/pcsma-module.h" CONTENT "${all}")
pcsma_write_stubs("${PCSMA_FORWARDING_DIR}" ${headers})

pcsma_offer_headers(pcsma-ns3 PUBLIC ${PCSMA_FOLDERS_ns3} wifi)
target_include_directories(pcsma-ns3 PUBLIC "$<BUILD_INTERFACE:${PCSMA_FORWARDING_DIR}>")
