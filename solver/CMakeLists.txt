# SPDX-License-Identifier: GPL-2.0-only
# One library serves solver/ and dcf/.
pcsma_add_layer(solver)
target_link_libraries(
  pcsma-solver PUBLIC pcsma-engine PRIVATE Boost::headers Eigen3::Eigen pcsma::nlopt Threads::Threads
)
