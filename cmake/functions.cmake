# SPDX-License-Identifier: GPL-2.0-only
# Helpers that both modes of the build use.

# The environment gives the default, so that CI reaches the tree that ./ns3 configures as well.
set(werror_default OFF)
if(DEFINED ENV{PCSMA_WERROR})
  set(werror_default "$ENV{PCSMA_WERROR}")
endif()
option(PCSMA_WERROR "Treat warnings in pcsma's sources as errors" "${werror_default}")
set(PCSMA_WARNINGS -Wall -Wextra)
if(PCSMA_WERROR)
  list(APPEND PCSMA_WARNINGS -Werror)
endif()

# Strict builds go without, since sources compiled together hide each other's missing includes, and
# since some warnings come only from the optimiser.
set(quick_default ON)
if(PCSMA_WERROR AND NOT PCSMA_IN_TREE)
  set(quick_default OFF)
endif()
option(PCSMA_QUICK_BUILD "Compile each folder as one unit, and optimise cold code less"
       ${quick_default}
)

# In a quick build, compiles each folder of <target>, with its internal/, as one unit, so that headers
# and templates are compiled once. CMake leaves out a source that has options of its own.
# The sources may all define the one name that follows <target>, by default that of ns-3's log.
function(pcsma_join target)
  if(NOT PCSMA_QUICK_BUILD OR CMAKE_VERSION VERSION_LESS 3.20)
    return()
  endif()
  get_target_property(sources ${target} SOURCES)
  foreach(source ${sources})
    get_filename_component(path "${source}" ABSOLUTE)
    string(REGEX REPLACE "/internal/[^/]+$" "/." path "${path}")
    string(REGEX REPLACE ".*/([^/]+)/[^/]+$" "\\1" folder "${path}")
    string(MAKE_C_IDENTIFIER "${folder}" folder)
    set_property(SOURCE "${source}" PROPERTY UNITY_GROUP ${folder})
  endforeach()
  set(names ${ARGN} g_log)
  list(GET names 0 name)
  set_target_properties(
    ${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP UNITY_BUILD_UNIQUE_ID ${name}
  )
  # GCC takes an included source for a header, whose classes must not use its local types.
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
endfunction()

# The option for code in which little time is spent.
set(PCSMA_COLD "")
if(PCSMA_QUICK_BUILD AND NOT PCSMA_SANITIZE)
  set(PCSMA_COLD "$<$<NOT:$<CONFIG:Debug>>:-Og>")
endif()

# Sets <out> to the files that match the patterns, which are relative to the calling folder.
function(pcsma_glob out)
  file(GLOB files CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" ${ARGN})
  set(${out} ${files} PARENT_SCOPE)
endfunction()

# The libraries that know nothing of ns-3 and that the module needs, and the folders of each library.
set(PCSMA_LAYERS graph engine solver surrogate control)
set(PCSMA_FOLDERS_graph base graph io)
set(PCSMA_FOLDERS_engine engine)
set(PCSMA_FOLDERS_solver solver solver/exact solver/predict solver/optimize dcf)
set(PCSMA_FOLDERS_surrogate surrogate)
set(PCSMA_FOLDERS_dataset dataset)
set(PCSMA_FOLDERS_control control)
set(PCSMA_FOLDERS_ns3 model helper tuning compare)
set(PCSMA_FOLDERS_wifi wifi)

# The folders whose public headers a scenario can include.
set(PCSMA_HEADER_FOLDERS "")
foreach(library ${PCSMA_LAYERS} ns3 wifi)
  list(APPEND PCSMA_HEADER_FOLDERS ${PCSMA_FOLDERS_${library}})
endforeach()

# The ns-3 modules that pcsma::wifi needs besides.
set(PCSMA_WIFI_MODULES wifi spectrum antenna energy)

# Sets <out> to the sources of the given folders of the root.
function(pcsma_folder_sources out)
  set(patterns)
  foreach(folder ${ARGN})
    list(APPEND patterns "${PCSMA_ROOT}/${folder}/*.cc" "${PCSMA_ROOT}/${folder}/internal/*.cc")
  endforeach()
  pcsma_glob(files ${patterns})
  list(REMOVE_DUPLICATES files)
  set(${out} ${files} PARENT_SCOPE)
endfunction()

# Lets users of <target> include the public headers of the given folders by bare name.
function(pcsma_offer_headers target scope)
  foreach(folder ${ARGN})
    target_include_directories(${target} ${scope} "$<BUILD_INTERFACE:${PCSMA_ROOT}/${folder}>")
  endforeach()
endfunction()

# Notes a required Debian package in PCSMA_MISSING unless the variable <found> is true.
function(pcsma_require found package)
  if(NOT ${found})
    set(PCSMA_MISSING ${PCSMA_MISSING} ${package} PARENT_SCOPE)
  endif()
endfunction()

# Adds the shared library pcsma-<name>, also known as pcsma::<name>, from the given sources.
function(pcsma_add_library name)
  set(target pcsma-${name})
  add_library(${target} SHARED ${ARGN} "${PCSMA_ROOT}/cmake/empty.cc")
  add_library(pcsma::${name} ALIAS ${target})
  target_include_directories(${target} PRIVATE "${PCSMA_ROOT}")
  target_compile_features(${target} PUBLIC cxx_std_17)
  # Without these two, a call within a shared library is never inlined.
  target_compile_options(${target} PRIVATE -fno-semantic-interposition)
  set_target_properties(${target} PROPERTIES VISIBILITY_INLINES_HIDDEN ON)
  pcsma_join(${target})
  string(REGEX MATCH "^[0-9]+\\.[0-9]+" abi ${PCSMA_VERSION})
  set_target_properties(${target} PROPERTIES SOVERSION ${abi})
endfunction()

# Adds a library that knows nothing of ns-3, from its folders.
macro(pcsma_add_layer name)
  if(PCSMA_IN_TREE)
    # Shed ns-3's flags: -march=native would defeat the kernels' run-time dispatch, and -Werror
    # would let a new compiler's warning in a third-party header break the whole tree.
    set_directory_properties(
      PROPERTIES COMPILE_DEFINITIONS "" COMPILE_OPTIONS "${PCSMA_WARNINGS}" INCLUDE_DIRECTORIES ""
    )
    set(CMAKE_CXX_STANDARD 17)
    set(CMAKE_CXX_EXTENSIONS OFF)
    foreach(profile DEFAULT RELEASE RELWITHDEBINFO)
      # A tree at -O1 wants a short build. The engine is small, and runs each slot of a simulation.
      if(NOT CMAKE_CXX_FLAGS_${profile} MATCHES "^-O1( -DNDEBUG)?$" OR "${name}" STREQUAL "engine")
        set(CMAKE_CXX_FLAGS_${profile} "-O2 -DNDEBUG")
      endif()
    endforeach()
  endif()
  pcsma_folder_sources(sources ${PCSMA_FOLDERS_${name}})
  pcsma_add_library(${name} ${sources})
  pcsma_offer_headers(pcsma-${name} PUBLIC ${PCSMA_FOLDERS_${name}})
endmacro()

# Sets <targets> to what a program links besides our module: each ns-3 module whose "-module.h" it
# includes, and pcsma::wifi if it names one of that library's classes. Sets <missing> to those of
# them that this build lacks.
function(pcsma_program_targets targets missing source)
  file(STRINGS "${source}" modules REGEX "^#include .ns3/[a-z-]+-module\\.h")
  list(TRANSFORM modules REPLACE ".*ns3/([a-z-]+)-module.*" "\\1")
  list(REMOVE_ITEM modules pcsma)
  set(found "")
  set(absent "")
  foreach(module core ${modules})
    pcsma_ns3_targets(target ${module})
    list(APPEND found ${target})
    if(NOT target)
      list(APPEND absent ${module})
    endif()
  endforeach()
  file(STRINGS "${source}" uses_wifi REGEX "Pcsma[A-Za-z]*Wifi")
  if(uses_wifi AND TARGET pcsma::wifi)
    list(APPEND found pcsma::wifi)
  elseif(uses_wifi)
    list(APPEND absent wifi)
  endif()
  list(REMOVE_DUPLICATES found)
  list(REMOVE_DUPLICATES absent)
  set(${targets} "${found}" PARENT_SCOPE)
  set(${missing} "${absent}" PARENT_SCOPE)
endfunction()

# Sets <sources> and <headers> to the module's sources and to all public headers. Call from the root.
function(pcsma_module_files sources headers)
  pcsma_folder_sources(files ${PCSMA_FOLDERS_ns3})
  set(${sources} ${files} PARENT_SCOPE)
  list(TRANSFORM PCSMA_HEADER_FOLDERS APPEND /pcsma-*.h OUTPUT_VARIABLE patterns)
  pcsma_glob(files ${patterns})
  set(${headers} ${files} PARENT_SCOPE)
endfunction()

# Public headers include each other by bare name. A stub of that name for each of the given ones
# makes <folder> the only include path that they need, which is all that ns-3's Python bindings set.
function(pcsma_write_stubs folder)
  foreach(header ${ARGN})
    get_filename_component(name ${header} NAME)
    file(CONFIGURE OUTPUT "${folder}/${name}" CONTENT "#include \"${PCSMA_ROOT}/${header}\"\n")
  endforeach()
endfunction()

# Sets <sources> to the ns-3 suites of the library <name>, ns3 or wifi, that the available modules
# allow, and <targets> to the further modules that they need.
function(pcsma_ns3_suites sources targets name)
  set(needs_. core)
  set(needs_internet internet applications flow-monitor traffic-control)
  set(needs_adhoc ${needs_internet} aodv dsdv olsr)
  set(needs_energy energy)
  set(needs_wifi ${needs_internet})
  set(folders_ns3 . internet adhoc energy)
  set(folders_wifi wifi)
  set(all_files "")
  set(all_targets "")
  foreach(folder ${folders_${name}})
    pcsma_ns3_targets(found ${needs_${folder}})
    if(found)
      get_filename_component(folder "${PCSMA_ROOT}/test/ns3/${folder}" ABSOLUTE)
      pcsma_glob(files "${folder}/*.cc")
      list(APPEND all_files ${files})
      list(APPEND all_targets ${found})
    endif()
  endforeach()
  if(all_files)
    pcsma_glob(fixture "${PCSMA_ROOT}/test/ns3/mac-fixture.cc")
    list(APPEND all_files ${fixture})
  endif()
  list(REMOVE_DUPLICATES all_files)
  list(REMOVE_DUPLICATES all_targets)
  set(${sources} "${all_files}" PARENT_SCOPE)
  set(${targets} "${all_targets}" PARENT_SCOPE)
endfunction()
