# SPDX-License-Identifier: GPL-2.0-only
# Each source file is one example. It links the ns-3 modules whose "-module.h" it includes, and is
# left out where one of them is not available.

add_custom_target(pcsma-examples)
pcsma_glob(sources *.cc)
foreach(source ${sources})
  get_filename_component(name ${source} NAME_WE)
  pcsma_included_modules(modules ${source})
  pcsma_ns3_targets(targets core ${modules})
  if(NOT targets)
    message(STATUS "pcsma: no example ${name}: it needs the ns-3 modules ${modules}")
  elseif(PCSMA_IN_TREE)
    build_lib_example(NAME ${name} SOURCE_FILES ${source} LIBRARIES_TO_LINK ${targets})
  else()
    add_executable(${name} EXCLUDE_FROM_ALL ${source})
    target_link_libraries(${name} PRIVATE pcsma-ns3 ${targets})
  endif()
  if(TARGET ${name})
    add_dependencies(pcsma-examples ${name})
  endif()
endforeach()
