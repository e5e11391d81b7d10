# SPDX-License-Identifier: GPL-2.0-only
# The library that `pcsma try` loads into a program, and the one that runs that program.

if(PCSMA_IN_TREE)
  set(module ${libpcsma})
else()
  set(module pcsma-ns3)
endif()

add_library(pcsma-preload MODULE preload.cc)
target_include_directories(pcsma-preload PRIVATE "${PCSMA_ROOT}")
target_link_libraries(pcsma-preload PRIVATE ${module})
if(TARGET pcsma::wifi)
  target_link_libraries(pcsma-preload PRIVATE pcsma::wifi)
  target_compile_definitions(pcsma-preload PRIVATE PCSMA_HAVE_WIFI)
endif()

add_library(pcsma-try STATIC paired-gains.cc paired-runs.cc processes.cc)
set_target_properties(pcsma-try PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_include_directories(pcsma-try PUBLIC "${PCSMA_ROOT}")
target_compile_definitions(pcsma-try PRIVATE PCSMA_PRELOAD="$<TARGET_FILE_NAME:pcsma-preload>")
target_link_libraries(pcsma-try PUBLIC ${module} ${CMAKE_DL_LIBS})
add_dependencies(pcsma-try pcsma-preload)
pcsma_join(pcsma-try)

# A tree has no `pcsma`. For `./ns3 try`, this is that program with its one command.
if(PCSMA_IN_TREE AND Boost_program_options_FOUND)
  set(sources api/command api/option cli/arguments cli/help cli/main cli/try-command)
  list(TRANSFORM sources REPLACE ".+" "${PCSMA_ROOT}/\\0.cc")
  add_executable(pcsma-try-program ${sources})
  set_target_properties(pcsma-try-program PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${CMAKE_BINARY_DIR}")
  target_compile_definitions(pcsma-try-program PRIVATE PCSMA_VERSION="${PCSMA_VERSION}")
  target_link_libraries(pcsma-try-program PRIVATE pcsma-try Boost::program_options)
  pcsma_join(pcsma-try-program)
endif()
