# SPDX-License-Identifier: GPL-2.0-only
# `cmake --install`, and the package that find_package(pcsma) reads.

include(CMakePackageConfigHelpers)
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/pcsma)
set(header_dir ${CMAKE_INSTALL_INCLUDEDIR}/pcsma)

# Installs a target, which finds our libraries by a relative path so that the prefix can be moved.
function(pcsma_install target destination)
  get_filename_component(from "${destination}" ABSOLUTE BASE_DIR "${CMAKE_INSTALL_PREFIX}")
  file(RELATIVE_PATH to_libraries "${from}" "${CMAKE_INSTALL_FULL_LIBDIR}")
  set_target_properties(
    ${target} PROPERTIES INSTALL_RPATH "$ORIGIN/${to_libraries}" INSTALL_RPATH_USE_LINK_PATH ON
  )
  install(TARGETS ${target} ${ARGN} DESTINATION "${destination}" INCLUDES DESTINATION ${header_dir})
endfunction()

# Installs the library pcsma::<name> as part of <export>, with its public headers and any further folders'.
function(pcsma_install_library name export)
  set_target_properties(pcsma-${name} PROPERTIES EXPORT_NAME ${name})
  pcsma_install(pcsma-${name} ${CMAKE_INSTALL_LIBDIR} EXPORT ${export})
  foreach(folder ${PCSMA_FOLDERS_${name}} ${ARGN})
    pcsma_glob(headers ${folder}/pcsma-*.h)
    install(FILES ${headers} DESTINATION ${header_dir})
  endforeach()
endfunction()

pcsma_install(pcsma ${CMAKE_INSTALL_BINDIR})
if(TARGET pcsma-torch)
  pcsma_install(pcsma-torch ${CMAKE_INSTALL_LIBDIR}/pcsma)
endif()
foreach(layer ${PCSMA_LAYERS} dataset)
  pcsma_install_library(${layer} pcsma-targets)
endforeach()
install(EXPORT pcsma-targets NAMESPACE pcsma:: DESTINATION ${package_dir})

# An export of its own, so that the solver can be used where ns-3's headers are not installed.
if(PCSMA_HAVE_NS3)
  pcsma_install(pcsma-preload ${CMAKE_INSTALL_LIBDIR})
  pcsma_install_library(ns3 pcsma-module-targets wifi)
  install(DIRECTORY "${PCSMA_FORWARDING_DIR}/ns3" DESTINATION ${header_dir})
  install(EXPORT pcsma-module-targets NAMESPACE pcsma:: DESTINATION ${package_dir})
  install(FILES cmake/ns3-targets.cmake DESTINATION ${package_dir})
endif()
if(TARGET pcsma-wifi)
  pcsma_install_library(wifi pcsma-wifi-targets)
  install(EXPORT pcsma-wifi-targets NAMESPACE pcsma:: DESTINATION ${package_dir})
endif()

configure_package_config_file(
  cmake/pcsma-config.cmake.in package/pcsma-config.cmake INSTALL_DESTINATION ${package_dir}
)
write_basic_package_version_file(
  package/pcsma-config-version.cmake VERSION ${PCSMA_VERSION} COMPATIBILITY AnyNewerVersion
)
install(DIRECTORY "${PROJECT_BINARY_DIR}/package/" DESTINATION ${package_dir})
install(DIRECTORY surrogate/models/baselines DESTINATION ${CMAKE_INSTALL_DATADIR}/pcsma)
install(FILES LICENSE CITATION.cff DESTINATION ${CMAKE_INSTALL_DOCDIR})
