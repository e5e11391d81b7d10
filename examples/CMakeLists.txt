# SPDX-License-Identifier: GPL-2.0-only
# Each source file is one example. It links the ns-3 modules whose "-module.h" it includes.

add_custom_target(examples)
pcsma_glob(sources *.cc)
foreach(source ${sources})
  get_filename_component(name ${source} NAME_WE)
  pcsma_included_modules(modules ${source})
  pcsma_ns3_targets(targets core ${modules})
  if(targets)
    add_executable(${name} EXCLUDE_FROM_ALL ${source})
    target_link_libraries(${name} PRIVATE pcsma-ns3 ${targets})
    add_dependencies(examples ${name})
  endif()
endforeach()
