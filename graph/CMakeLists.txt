# SPDX-License-Identifier: GPL-2.0-only
# One library serves base/, graph/ and io/: whoever has graphs wants to read them.
pcsma_add_layer(graph)
target_link_libraries(
  pcsma-graph PRIVATE Boost::headers EXPAT::EXPAT Iconv::Iconv nlohmann_json::nlohmann_json
                      Threads::Threads ZLIB::ZLIB
)
if(PCSMA_IN_TREE) # A scenario reads its files once. This is the unit that pcsma_join() makes of io/.
  set_property(
    SOURCE "${CMAKE_CURRENT_BINARY_DIR}/CMakeFiles/pcsma-graph.dir/Unity/unity_io_cxx.cxx"
    PROPERTY COMPILE_OPTIONS ${PCSMA_COLD}
  )
endif()
