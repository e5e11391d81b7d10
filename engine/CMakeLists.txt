# SPDX-License-Identifier: GPL-2.0-only
pcsma_add_layer(engine)
target_link_libraries(pcsma-engine PUBLIC pcsma-graph)
