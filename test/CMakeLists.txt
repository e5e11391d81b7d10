# SPDX-License-Identifier: GPL-2.0-only
# The target `tests` builds all that ctest runs.
add_custom_target(tests)
add_compile_options(${PCSMA_COLD})

add_library(pcsma-test-support INTERFACE)
target_include_directories(pcsma-test-support INTERFACE "${PCSMA_ROOT}")
target_compile_definitions(
  pcsma-test-support INTERFACE PCSMA_SOURCE_DIR="${PCSMA_ROOT}"
                               PCSMA_BINARY="${PROJECT_BINARY_DIR}/pcsma"
)
# Tests and benchmarks reach into private headers, and so need what those include.
target_link_libraries(
  pcsma-test-support INTERFACE Boost::filesystem Eigen3::Eigen nlohmann_json::nlohmann_json pcsma::xsimd
                               Threads::Threads ${CMAKE_DL_LIBS}
)
if(TARGET pcsma-torch)
  target_compile_definitions(pcsma-test-support INTERFACE PCSMA_HAVE_TORCH)
endif()

# Adds the GoogleTest program pcsma-<name>-test from a folder, linked with the given libraries.
function(pcsma_add_gtest name folder)
  pcsma_glob(sources ${folder}/*.cc)
  if(NOT sources)
    return()
  endif()
  set(target pcsma-${name}-test)
  add_executable(${target} ${sources})
  target_link_libraries(${target} PRIVATE GTest::gtest_main GTest::gmock pcsma-test-support ${ARGN})
  pcsma_join(${target})
  gtest_discover_tests(
    ${target} TEST_PREFIX ${name}. NO_PRETTY_VALUES DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60
  )
  add_dependencies(tests ${target})
endfunction()

find_package(GTest QUIET CONFIG)
if(TARGET GTest::gmock)
  include(GoogleTest)
  pcsma_add_gtest(graph graph pcsma-graph)
  pcsma_add_gtest(io io pcsma-graph ZLIB::ZLIB)
  pcsma_add_gtest(solver solver pcsma-solver)
  pcsma_add_gtest(surrogate surrogate pcsma-surrogate)
  pcsma_add_gtest(control control pcsma-control)
  pcsma_add_gtest(dataset dataset pcsma-dataset)
  pcsma_add_gtest(cli cli pcsma-cli)
  if(TARGET pcsma-cli-test)
    add_dependencies(pcsma-cli-test pcsma)
  endif()
  if(TARGET pcsma-torch)
    pcsma_add_gtest(torch surrogate/torch pcsma-torch-objects)
    add_dependencies(tests pcsma-torch)
  endif()
else()
  message(STATUS "pcsma: no unit tests: GoogleTest (libgmock-dev) was not found")
endif()

# Adds the runner pcsma-<name>-test of the ns-3 suites of the library pcsma::<name>.
function(pcsma_add_suites name)
  pcsma_ns3_suites(sources targets ${name})
  if(NOT sources)
    return()
  endif()
  set(runner pcsma-${name}-test)
  add_executable(${runner} support/ns3-test-runner.cc ${sources})
  target_link_libraries(${runner} PRIVATE pcsma-${name} pcsma-test-support ${targets})
  pcsma_join(${runner} g_suite)
  add_dependencies(tests ${runner})
  foreach(source ${sources})
    if(source MATCHES "([^/]+)-test-suite\\.cc$")
      add_test(NAME ${name}.${CMAKE_MATCH_1} COMMAND ${runner} --suite=${CMAKE_MATCH_1} --verbose)
    endif()
  endforeach()
endfunction()

if(PCSMA_HAVE_NS3)
  pcsma_add_suites(ns3)
  add_dependencies(tests pcsma-examples)
  include(examples.cmake)
endif()
if(TARGET pcsma-wifi)
  pcsma_add_suites(wifi)
  pcsma_ns3_targets(targets internet applications)
  if(targets AND TARGET pcsma-cli-test)
    add_executable(pcsma-try-subject support/try-subject.cc)
    target_link_libraries(pcsma-try-subject PRIVATE pcsma-wifi pcsma-test-support ${targets})
    add_dependencies(pcsma-cli-test pcsma-try-subject)
    set_source_files_properties(cli/try-test.cc PROPERTIES COMPILE_DEFINITIONS PCSMA_HAVE_SUBJECT)
  endif()
endif()

add_subdirectory(release)
add_test(NAME utils.check-includes COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/utils/check-includes.sh")
add_test(NAME utils.launcher COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/utils/launcher.sh")
add_test(NAME subproject COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/install/subproject.sh")
if(NOT PCSMA_SANITIZE)
  add_test(NAME install COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/install/check.sh"
                                "${PROJECT_BINARY_DIR}"
  )
  set(parts "HAVE_NS3=${PCSMA_HAVE_NS3}" "HAVE_TORCH=${PCSMA_HAVE_TORCH}"
            "HAVE_WIFI=$<$<TARGET_EXISTS:pcsma-wifi>:ON>"
  )
  set_tests_properties(install PROPERTIES ENVIRONMENT "${parts};CXX=${CMAKE_CXX_COMPILER}")
endif()

# The tutorial links its Wi-Fi program by the names that a distribution gives to ns-3's libraries.
find_program(PCSMA_PYTHON python3)
if(PCSMA_PYTHON AND TARGET pcsma-wifi AND NOT PCSMA_SANITIZE
   AND PCSMA_NS3_CORE_LIBRARY MATCHES "^/usr/.*/libns3-core\\.so$"
)
  add_test(NAME tutorial COMMAND "${PCSMA_PYTHON}" "${CMAKE_CURRENT_SOURCE_DIR}/tutorial.py"
                                 "${PROJECT_BINARY_DIR}"
  )
endif()

if(TARGET pcsma-python)
  add_test(NAME python COMMAND "${Python3_EXECUTABLE}" -B -m pytest -q -p no:cacheprovider
                               "${CMAKE_CURRENT_SOURCE_DIR}/python"
  )
  set_tests_properties(python PROPERTIES ENVIRONMENT "PYTHONPATH=${PROJECT_BINARY_DIR}/python")
  add_test(NAME source COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/install/source.sh"
                               "${Python3_EXECUTABLE}"
  )
endif()

pcsma_glob(sources fuzz/*.cc)
if(PCSMA_FUZZ)
  add_custom_target(fuzzers)
  foreach(source ${sources})
    get_filename_component(name ${source} NAME_WE)
    add_executable(${name} ${source})
    file(STRINGS ${source} uses_surrogate REGEX "^#include .*surrogate")
    if(uses_surrogate)
      target_link_libraries(${name} PRIVATE pcsma-surrogate)
    endif()
    target_link_libraries(${name} PRIVATE pcsma-graph pcsma-test-support -fsanitize=fuzzer)
    add_dependencies(fuzzers ${name})
  endforeach()
elseif(sources)
  # Compiled, though not linked, so that they keep up with the code that they call.
  add_library(pcsma-fuzz-objects OBJECT ${sources})
  target_link_libraries(pcsma-fuzz-objects PRIVATE pcsma-surrogate pcsma-test-support)
  add_dependencies(tests pcsma-fuzz-objects)
endif()
