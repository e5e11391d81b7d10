# SPDX-License-Identifier: GPL-2.0-only
# Runs each example as examples-to-run.py says, or else without arguments, and compiles the README's
# scenario.

set_property(
  DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS examples-to-run.py "${PCSMA_ROOT}/README.md"
)

get_directory_property(examples DIRECTORY "${PCSMA_ROOT}/examples" BUILDSYSTEM_TARGETS)
list(REMOVE_ITEM examples pcsma-examples)
foreach(example ${examples})
  file(STRINGS examples-to-run.py entry REGEX "^ *\\(\"${example}[ \"]" LIMIT_COUNT 1)
  string(REGEX REPLACE "^ *\\(\"${example}([^\"]*)\".*" "\\1" arguments "${entry}")
  separate_arguments(arguments UNIX_COMMAND "${arguments}")
  set(folder "${CMAKE_CURRENT_BINARY_DIR}/${example}")
  file(MAKE_DIRECTORY "${folder}")
  add_test(NAME example.${example} COMMAND ${example} ${arguments} WORKING_DIRECTORY "${folder}")
endforeach()

if(EXISTS "${PCSMA_ROOT}/README.md")
  file(READ "${PCSMA_ROOT}/README.md" readme)
  if(readme MATCHES "\n```cpp\n([^`]*)```")
    set(scenario "${CMAKE_MATCH_1}")
  else()
    set(scenario "#error README.md has no C++ scenario")
  endif()
  set(source "${CMAKE_CURRENT_BINARY_DIR}/readme-scenario.cc")
  file(CONFIGURE OUTPUT "${source}" CONTENT "@scenario@" @ONLY)
  pcsma_program_targets(targets missing "${source}")
  add_executable(readme-scenario "${source}")
  target_link_libraries(readme-scenario PRIVATE pcsma-ns3 ${targets})
  add_dependencies(tests readme-scenario)
endif()
