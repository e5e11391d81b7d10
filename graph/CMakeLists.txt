# SPDX-License-Identifier: GPL-2.0-only
# One library serves base/, graph/ and io/: whoever has graphs wants to read them.
pcsma_add_layer(graph)
target_link_libraries(
  pcsma-graph PRIVATE Boost::headers EXPAT::EXPAT Iconv::Iconv nlohmann_json::nlohmann_json
                      Threads::Threads ZLIB::ZLIB
)
