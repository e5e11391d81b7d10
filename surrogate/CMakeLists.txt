# SPDX-License-Identifier: GPL-2.0-only
pcsma_add_layer(surrogate)
target_link_libraries(
  pcsma-surrogate PUBLIC pcsma-solver
  PRIVATE Boost::filesystem nlohmann_json::nlohmann_json pcsma::xsimd ${CMAKE_DL_LIBS}
)

target_compile_definitions(pcsma-surrogate PRIVATE PCSMA_VERSION="${PCSMA_VERSION}")

# The kernels are optimised in every profile: unoptimised vector wrappers are too slow to debug with.
pcsma_glob(kernels internal/kernels-*.cc)
set(level -O3)
if(PCSMA_SANITIZE)
  set(level -Og) # With the sanitizers' checks, -O3 takes minutes to compile.
endif()
set_property(SOURCE ${kernels} PROPERTY COMPILE_OPTIONS ${level} -ffp-contract=fast)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|AMD64|amd64)$")
  target_compile_definitions(pcsma-surrogate PUBLIC "$<BUILD_INTERFACE:PCSMA_X86_KERNELS>")
  set_property(SOURCE internal/kernels-avx2.cc APPEND PROPERTY COMPILE_OPTIONS -mavx2 -mfma)
  set(avx512 -mavx512cd -mavx512dq -mavx512bw) # xsimd 7 needs BW, which comes with the others
  set_property(
    SOURCE internal/kernels-avx512.cc APPEND PROPERTY COMPILE_OPTIONS ${avx512} -mfma
  )
else()
  set_source_files_properties(
    internal/kernels-avx2.cc internal/kernels-avx512.cc PROPERTIES HEADER_FILE_ONLY ON
  )
endif()

# The assembler embeds the shipped weights, unseen by compiler caches. Their digest, in an option
# that has no other effect, makes new weights a new compilation.
file(GLOB models CONFIGURE_DEPENDS models/*.safetensors)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${models})
set(digests "weights")
foreach(model ${models})
  file(SHA1 "${model}" digest)
  string(APPEND digests "-${digest}")
endforeach()
set_source_files_properties(
  internal/builtin-models.cc
  PROPERTIES COMPILE_DEFINITIONS "PCSMA_MODEL_DIR=\"${CMAKE_CURRENT_SOURCE_DIR}/models\""
             COMPILE_OPTIONS -frandom-seed=${digests} OBJECT_DEPENDS "${models}"
)

file(RELATIVE_PATH from_bindir "${CMAKE_INSTALL_FULL_BINDIR}" "${CMAKE_INSTALL_FULL_LIBDIR}/pcsma")
set_property(
  SOURCE internal/plugin-loader.cc PROPERTY COMPILE_DEFINITIONS
                                            "PCSMA_PLUGIN_FROM_BINDIR=\"${from_bindir}\""
)

pcsma_glob(plugin_sources torch/*.cc)
if(PCSMA_HAVE_TORCH AND plugin_sources)
  # An object library, so that tests can link the plugin's code directly.
  add_library(pcsma-torch-objects OBJECT ${plugin_sources})
  set_target_properties(pcsma-torch-objects PROPERTIES POSITION_INDEPENDENT_CODE ON)
  target_include_directories(pcsma-torch-objects PUBLIC "${PCSMA_ROOT}")
  target_link_libraries(
    pcsma-torch-objects PUBLIC pcsma-surrogate pcsma::libtorch Boost::headers
                               nlohmann_json::nlohmann_json
  )
  target_compile_definitions(pcsma-torch-objects PRIVATE PCSMA_VERSION="${PCSMA_VERSION}")
  pcsma_join(pcsma-torch-objects)
  add_library(pcsma-torch MODULE)
  target_link_libraries(pcsma-torch PRIVATE pcsma-torch-objects)
endif()
