# SPDX-License-Identifier: GPL-2.0-only
# Each source file is one example. It links the ns-3 modules whose "-module.h" it includes, and is
# left out where one of them is not available.

add_custom_target(pcsma-examples)
pcsma_glob(sources *.cc)
foreach(source ${sources})
  get_filename_component(name ${source} NAME_WE)
  pcsma_program_targets(targets missing ${source})
  if(missing)
    message(STATUS "pcsma: no example ${name}: it needs the ns-3 modules ${missing}")
  elseif(PCSMA_IN_TREE)
    build_lib_example(NAME ${name} SOURCE_FILES ${source})
    if(TARGET ${name})
      target_link_libraries(${name} ${LIB_AS_NEEDED_PRE} ${targets} ${LIB_AS_NEEDED_POST})
    endif()
  else()
    add_executable(${name} EXCLUDE_FROM_ALL ${source})
    target_link_libraries(${name} PRIVATE pcsma-ns3 ${targets})
  endif()
  if(TARGET ${name})
    add_dependencies(pcsma-examples ${name})
  endif()
endforeach()
