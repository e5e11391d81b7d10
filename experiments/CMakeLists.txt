# SPDX-License-Identifier: GPL-2.0-only
# The paper's studies, which `pcsma reproduce` runs. They are not installed as a library.
pcsma_glob(sources *.cc)
add_library(pcsma-experiments STATIC ${sources})
set_target_properties(pcsma-experiments PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_include_directories(pcsma-experiments PUBLIC "${PCSMA_ROOT}")
target_link_libraries(pcsma-experiments PUBLIC pcsma-dataset)
pcsma_join(pcsma-experiments)
