# SPDX-License-Identifier: GPL-2.0-only
# Sets PCSMA_HAVE_TORCH and defines pcsma::libtorch, or says in one line why not.
#
# LibTorch's own package file changes global compiler flags and stops the whole configuration when
# one of its dependencies is absent. Neither is acceptable in somebody else's ns-3 tree.

option(PCSMA_WITH_TORCH "Build the LibTorch plugin if LibTorch is found" ON)

# Sets PCSMA_TORCH_STANDARD to the oldest C++ standard in which the preprocessor gets through
# LibTorch's headers, given the flags. They refuse an old compiler, standard or glog in that phase,
# which takes a tenth of the time of compiling them. If there is none, <log> says why.
function(pcsma_find_torch_standard log)
  separate_arguments(flags NATIVE_COMMAND "${CMAKE_CXX_COMPILER_ARG1} ${CMAKE_CXX_FLAGS}")
  if(PCSMA_TORCH_STANDARD AND PCSMA_TORCH_PROBED STREQUAL "${flags};${ARGN}")
    return()
  endif()
  set(PCSMA_TORCH_PROBED "${flags};${ARGN}" CACHE INTERNAL "")
  file(REMOVE "${log}")
  foreach(standard 17 20 23)
    execute_process(
      COMMAND "${CMAKE_CXX_COMPILER}" ${flags} ${ARGN} -std=c++${standard} -M -include
              torch/torch.h "${PCSMA_ROOT}/cmake/empty.cc"
      RESULT_VARIABLE status OUTPUT_QUIET ERROR_VARIABLE errors
    )
    file(APPEND "${log}" "In C++${standard}:\n${errors}\n")
    if(status EQUAL 0)
      set(PCSMA_TORCH_STANDARD ${standard} CACHE INTERNAL "")
      return()
    endif()
  endforeach()
  unset(PCSMA_TORCH_STANDARD CACHE)
endfunction()

function(pcsma_find_libtorch)
  set(off "pcsma: no training and no libtorch back end")
  if(NOT PCSMA_WITH_TORCH)
    message(STATUS "${off}: PCSMA_WITH_TORCH is off")
    return()
  endif()

  find_path(PCSMA_TORCH_INCLUDE_DIR torch/csrc/api/include/torch/torch.h)
  set(libraries)
  foreach(name torch torch_cpu c10)
    find_library(PCSMA_${name}_LIBRARY ${name} HINTS "${PCSMA_TORCH_INCLUDE_DIR}/../lib")
    list(APPEND libraries "${PCSMA_${name}_LIBRARY}")
  endforeach()
  if(NOT PCSMA_TORCH_INCLUDE_DIR OR libraries MATCHES "-NOTFOUND")
    message(STATUS "${off}: LibTorch (libtorch-dev) was not found")
    return()
  endif()

  # Every symbol that takes a std::string names the ABI that the library was built with.
  file(STRINGS "${PCSMA_c10_LIBRARY}" new_abi REGEX "^_ZN3c10.*(__cxx11|St3__1)" LIMIT_COUNT 1)
  if(NOT new_abi)
    message(STATUS "${off}: ${PCSMA_c10_LIBRARY} has the old C++ string ABI; use a cxx11 ABI build")
    return()
  endif()

  # A distribution's LibTorch logs through these, from inline code in its headers.
  set(folders "${PCSMA_TORCH_INCLUDE_DIR}" "${PCSMA_TORCH_INCLUDE_DIR}/torch/csrc/api/include")
  set(definitions "")
  set(macros "")
  foreach(place c10 torch/headeronly)
    set(file "${PCSMA_TORCH_INCLUDE_DIR}/${place}/macros/cmake_macros.h")
    if(EXISTS "${file}")
      file(STRINGS "${file}" macros REGEX "^#define C10_USE_")
    endif()
  endforeach()
  foreach(name glog gflags)
    string(TOUPPER ${name} upper)
    if(macros MATCHES "C10_USE_${upper}")
      find_library(PCSMA_${name}_LIBRARY ${name} HINTS "${PCSMA_TORCH_INCLUDE_DIR}/../lib")
      if(NOT PCSMA_${name}_LIBRARY)
        message(STATUS "${off}: this LibTorch needs ${name}, which was not found")
        return()
      endif()
      list(APPEND libraries "${PCSMA_${name}_LIBRARY}")
    endif()
  endforeach()
  if(macros MATCHES C10_USE_GLOG)
    # From 0.7, which added this header, glog expects what its own package file would define.
    get_filename_component(place "${PCSMA_glog_LIBRARY}" DIRECTORY)
    find_path(PCSMA_GLOG_INCLUDE_DIR glog/logging.h HINTS "${place}/../include")
    if(EXISTS "${PCSMA_GLOG_INCLUDE_DIR}/glog/flags.h")
      list(APPEND folders "${PCSMA_GLOG_INCLUDE_DIR}")
      list(APPEND definitions GLOG_USE_GLOG_EXPORT)
      if(macros MATCHES C10_USE_GFLAGS)
        list(APPEND definitions GLOG_USE_GFLAGS)
      endif()
    endif()
  endif()

  list(TRANSFORM folders PREPEND -I OUTPUT_VARIABLE include_flags)
  list(TRANSFORM definitions PREPEND -D OUTPUT_VARIABLE define_flags)
  set(log "${CMAKE_CURRENT_BINARY_DIR}/libtorch.log")
  pcsma_find_torch_standard("${log}" ${include_flags} ${define_flags})
  if(NOT "cxx_std_${PCSMA_TORCH_STANDARD}" IN_LIST CMAKE_CXX_COMPILE_FEATURES)
    message(STATUS "${off}: this compiler cannot use that LibTorch; see ${log}")
    return()
  endif()

  add_library(pcsma::libtorch INTERFACE IMPORTED)
  target_include_directories(pcsma::libtorch INTERFACE ${folders})
  target_compile_definitions(pcsma::libtorch INTERFACE ${definitions})
  target_compile_features(pcsma::libtorch INTERFACE cxx_std_${PCSMA_TORCH_STANDARD})
  target_link_libraries(pcsma::libtorch INTERFACE ${libraries})
  set(PCSMA_HAVE_TORCH ON PARENT_SCOPE)
endfunction()

pcsma_find_libtorch()
