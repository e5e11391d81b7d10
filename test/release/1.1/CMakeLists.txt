# SPDX-License-Identifier: GPL-2.0-only
# Programs written against release 1.1 (commit 4f8e611), and in stored/ the files that it wrote.
# Exact and seeded results are pinned digit for digit. Estimates and tuned results have room.

# Adds the test that the command, given the folder of stored files, prints what it did with 1.1.
function(pcsma_pin name)
  add_test(NAME release.1.1.${name} COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/../check.sh" 1.1/${name}
                                            ${ARGN} "${CMAKE_CURRENT_SOURCE_DIR}/stored"
  )
endfunction()

foreach(target surrogate ns3 wifi)
  if(TARGET pcsma::${target})
    add_executable(release-1.1-${target} ${target}-user.cc)
    target_link_libraries(release-1.1-${target} PRIVATE pcsma::${target})
    target_compile_options(release-1.1-${target} PRIVATE -O0) # The libraries do the work.
  endif()
  if(TARGET release-1.1-${target} AND TARGET tests)
    add_dependencies(tests release-1.1-${target})
    pcsma_pin(${target} $<TARGET_FILE:release-1.1-${target}>)
  endif()
endforeach()

if(TARGET pcsma-wifi)
  pcsma_pin(commands "${CMAKE_CURRENT_SOURCE_DIR}/commands-user.sh" $<TARGET_FILE:pcsma>)
endif()
if(TARGET pcsma-python-ns3)
  pcsma_pin(
    python env "PYTHONPATH=${PROJECT_BINARY_DIR}/python" "${Python3_EXECUTABLE}" -B
    "${CMAKE_CURRENT_SOURCE_DIR}/python-user.py"
  )
endif()
