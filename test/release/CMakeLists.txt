# SPDX-License-Identifier: GPL-2.0-only
# Programs written against release 1.0, one for each of its targets. They are never edited to suit a
# later release. This folder also builds alone, against an installed pcsma: see check.sh.
cmake_minimum_required(VERSION 3.18)
if(NOT TARGET pcsma::graph)
  project(release LANGUAGES CXX)
  find_package(pcsma 1.0 REQUIRED)
endif()

foreach(target graph solver surrogate ns3)
  if(TARGET pcsma::${target})
    add_executable(release-${target} ${target}-user.cc)
    target_link_libraries(release-${target} PRIVATE pcsma::${target})
    # One passes T as {5}, which an overload for a T per node must not take.
    target_compile_options(release-${target} PRIVATE -Wno-braced-scalar-init)
  endif()
  if(TARGET release-${target} AND TARGET tests)
    add_dependencies(tests release-${target})
    add_test(NAME release.${target} COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/check.sh" ${target}
                                            $<TARGET_FILE:release-${target}>
    )
  endif()
endforeach()

if(TARGET pcsma-ns3 AND TARGET pcsma-torch)
  add_test(NAME release.commands
           COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/check.sh" commands
                   "${CMAKE_CURRENT_SOURCE_DIR}/commands-user.sh" $<TARGET_FILE:pcsma>
  )
endif()

add_subdirectory(1.1)
