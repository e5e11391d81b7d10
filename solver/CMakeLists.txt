# SPDX-License-Identifier: GPL-2.0-only
pcsma_add_layer(solver)
target_link_libraries(
  pcsma-solver PUBLIC pcsma-graph PRIVATE Boost::headers Eigen3::Eigen pcsma::nlopt
)
pcsma_glob(traffic_sources internal/traffic/*.cc)
target_sources(pcsma-solver PRIVATE ${traffic_sources})
