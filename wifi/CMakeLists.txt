# SPDX-License-Identifier: GPL-2.0-only
# The tuner for ns-3's own 802.11. It is a library of its own, so that the module never depends on
# ns-3's wifi. Its public headers name no header of that module, and so ship with ours.

pcsma_folder_sources(sources wifi)
pcsma_ns3_targets(targets ${PCSMA_WIFI_MODULES})
if(NOT sources)
  return()
elseif(NOT targets)
  if(NOT PCSMA_IN_TREE)
    message(STATUS "pcsma: no Wi-Fi tuner: this ns-3 has no wifi module")
  endif()
  return()
endif()

if(PCSMA_IN_TREE)
  pcsma_name_module(pcsma-wifi)
  pcsma_ns3_suites(suites suite_targets wifi)
  build_lib(
    LIBNAME pcsma-wifi
    SOURCE_FILES ${sources}
    LIBRARIES_TO_LINK ${libpcsma} ${targets}
    TEST_SOURCES ${suites}
  )
  pcsma_finish_module(${libpcsma-wifi} ${suite_targets})
  add_library(pcsma::wifi ALIAS ${libpcsma-wifi})
else()
  pcsma_add_library(wifi ${sources})
  target_link_libraries(pcsma-wifi PUBLIC pcsma-ns3 ${targets})
  target_compile_definitions(pcsma-wifi INTERFACE PCSMA_HAVE_WIFI)
  pcsma_offer_headers(pcsma-wifi PUBLIC wifi)
endif()
