# SPDX-License-Identifier: GPL-2.0-only
# Sets PCSMA_HAVE_TORCH and defines pcsma::libtorch, or says in one line why not.
#
# LibTorch's own package file changes global compiler flags and stops the whole configuration when
# one of its dependencies is absent. Neither is acceptable in somebody else's ns-3 tree.

option(PCSMA_WITH_TORCH "Build the LibTorch plugin if LibTorch is found" ON)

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
  file(READ "${PCSMA_TORCH_INCLUDE_DIR}/c10/macros/cmake_macros.h" macros)
  foreach(name glog gflags)
    string(TOUPPER ${name} upper)
    if(macros MATCHES "\n#define C10_USE_${upper}")
      find_library(PCSMA_${name}_LIBRARY ${name})
      if(NOT PCSMA_${name}_LIBRARY)
        message(STATUS "${off}: this LibTorch needs ${name}, which was not found")
        return()
      endif()
      list(APPEND libraries "${PCSMA_${name}_LIBRARY}")
    endif()
  endforeach()

  add_library(pcsma::libtorch INTERFACE IMPORTED)
  target_include_directories(
    pcsma::libtorch INTERFACE "${PCSMA_TORCH_INCLUDE_DIR}"
                              "${PCSMA_TORCH_INCLUDE_DIR}/torch/csrc/api/include"
  )
  target_link_libraries(pcsma::libtorch INTERFACE ${libraries})
  set(PCSMA_HAVE_TORCH ON PARENT_SCOPE)
endfunction()

pcsma_find_libtorch()
