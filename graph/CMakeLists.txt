# SPDX-License-Identifier: GPL-2.0-only
pcsma_add_layer(graph)
target_link_libraries(
  pcsma-graph PRIVATE Boost::headers EXPAT::EXPAT Iconv::Iconv nlohmann_json::nlohmann_json
                      Threads::Threads
)
