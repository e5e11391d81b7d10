# SPDX-License-Identifier: GPL-2.0-only
# The Python package, in the folder python of the build.

option(PCSMA_WITH_PYTHON "Build the Python package if pybind11 is found" ON)
if(NOT PCSMA_WITH_PYTHON)
  return()
endif()

# Of several Pythons, the package serves one that has NumPy.
foreach(candidate python3 /usr/bin/python3)
  if(NOT Python3_EXECUTABLE)
    execute_process(
      COMMAND ${candidate} -c "import numpy, sys; print(sys.executable, end='')"
      OUTPUT_VARIABLE found ERROR_QUIET
    )
    set(Python3_EXECUTABLE "${found}" CACHE FILEPATH "The Python of pcsma's package" FORCE)
  endif()
endforeach()
if(Python3_EXECUTABLE)
  find_package(Python3 3.9 QUIET COMPONENTS Interpreter Development.Module)
endif()
if(NOT Python3_FOUND)
  message(STATUS "pcsma: no Python package: it needs Python 3.9 with NumPy and its headers "
                 "(python3-numpy python3-dev)"
  )
  return()
endif()

execute_process(
  COMMAND "${Python3_EXECUTABLE}" -c "import pybind11; print(pybind11.get_include(), end='')"
  OUTPUT_VARIABLE hint ERROR_QUIET
)
# This header came with pybind11 2.8, the oldest that serves.
find_path(PCSMA_PYBIND11_INCLUDE_DIR pybind11/stl/filesystem.h HINTS "${hint}")
if(NOT PCSMA_PYBIND11_INCLUDE_DIR)
  message(STATUS "pcsma: no Python package: pybind11 (pybind11-dev) was not found")
  return()
endif()

add_library(pcsma-python-objects OBJECT core.cc read-command.cc)
set_target_properties(
  pcsma-python-objects PROPERTIES POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden
)
target_include_directories(pcsma-python-objects SYSTEM PRIVATE "${PCSMA_PYBIND11_INCLUDE_DIR}")
target_compile_options(pcsma-python-objects PRIVATE ${PCSMA_COLD})
target_link_libraries(pcsma-python-objects PUBLIC pcsma-api Python3::Module)
pcsma_join(pcsma-python-objects)

# Adds the extension <folder>/_core, which answers the commands of the given objects.
function(pcsma_add_extension target folder commands)
  Python3_add_library(${target} MODULE WITH_SOABI "${PCSMA_ROOT}/cmake/empty.cc")
  set_target_properties(
    ${target} PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY
                                           "${CMAKE_CURRENT_BINARY_DIR}/${folder}"
  )
  target_link_libraries(${target} PRIVATE ${commands} pcsma-python-objects)
  if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
    # Each extension keeps its own list of commands, and needs only the libraries that it calls.
    target_link_options(${target} PRIVATE LINKER:--as-needed LINKER:-Bsymbolic)
  endif()
  set(extensions ${extensions} ${target} PARENT_SCOPE)
endfunction()

pcsma_add_extension(pcsma-python-core pcsma pcsma-api-commands)
if(PCSMA_HAVE_NS3)
  # Apart, so that the package can be imported on a machine that lacks ns-3's libraries.
  pcsma_add_extension(pcsma-python-ns3 pcsma/_ns3 pcsma-simulate-command)
endif()

pcsma_glob(files pcsma/*.py pcsma/*.pyi pcsma/py.typed)
foreach(file ${files})
  configure_file(${file} ${file} COPYONLY)
endforeach()
add_custom_command(
  OUTPUT pcsma/__init__.pyi
  COMMAND "${Python3_EXECUTABLE}" "${CMAKE_CURRENT_SOURCE_DIR}/write_stubs.py" pcsma
  DEPENDS write_stubs.py ${files} ${extensions}
)
add_custom_target(pcsma-python ALL DEPENDS pcsma/__init__.pyi)
