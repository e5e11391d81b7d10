# SPDX-License-Identifier: GPL-2.0-only
# Finds the modules of an installed ns-3, for this build and for the installed package.
#
# find_package(ns3) would be the usual way, but it stops the configuration unless ns-3's helper
# programs are installed too, and it exports the paths of all that ns-3 was built with (GSL, SQLite,
# Python). Debian's libns3-dev brings none of those.

find_path(PCSMA_NS3_INCLUDE_DIR ns3/core-module.h)
if(PCSMA_NS3_INCLUDE_DIR AND NOT PCSMA_NS3_CORE_LIBRARY)
  # The name holds the version and the profile, as in libns3.43-core-default.so.
  get_filename_component(pcsma_ns3_prefix "${PCSMA_NS3_INCLUDE_DIR}" DIRECTORY)
  set(pcsma_ns3_name "libns3*-core*${CMAKE_SHARED_LIBRARY_SUFFIX}")
  file(GLOB pcsma_ns3_cores "${pcsma_ns3_prefix}/lib*/${pcsma_ns3_name}"
       "${pcsma_ns3_prefix}/lib/${CMAKE_LIBRARY_ARCHITECTURE}/${pcsma_ns3_name}"
  )
  list(FILTER pcsma_ns3_cores EXCLUDE REGEX "-core-test[^/]*$")
  list(POP_BACK pcsma_ns3_cores pcsma_ns3_core)
  set(PCSMA_NS3_CORE_LIBRARY "${pcsma_ns3_core}" CACHE FILEPATH "ns-3's core library" FORCE)
endif()

# Sets <out> to the targets of the named modules, or to nothing if one of them is absent.
function(pcsma_ns3_targets out)
  set(targets)
  foreach(module ${ARGN})
    string(REGEX REPLACE "-core([^/]*)$" "-${module}\\1" library "${PCSMA_NS3_CORE_LIBRARY}")
    if(NOT EXISTS "${library}")
      set(${out} "" PARENT_SCOPE)
      return()
    endif()
    set(target pcsma::ns3-${module})
    if(NOT TARGET ${target})
      add_library(${target} UNKNOWN IMPORTED GLOBAL)
      set_target_properties(
        ${target} PROPERTIES IMPORTED_LOCATION "${library}" INTERFACE_INCLUDE_DIRECTORIES
                                                            "${PCSMA_NS3_INCLUDE_DIR}"
      )
    endif()
    list(APPEND targets ${target})
  endforeach()
  set(${out} ${targets} PARENT_SCOPE)
endfunction()
