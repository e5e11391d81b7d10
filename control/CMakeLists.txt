# SPDX-License-Identifier: GPL-2.0-only
pcsma_add_layer(control)
target_link_libraries(pcsma-control PUBLIC pcsma-solver)
