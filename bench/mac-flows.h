// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_BENCH_MAC_FLOWS_H
#define PCSMA_BENCH_MAC_FLOWS_H

namespace pcsma::bench
{

/// PcsmaSimulate() on 100 loaded nodes, beside the plain slot loop.
void BenchFlows();

/// Its time and memory per node, from 1,000 to 10,000 loaded nodes.
void BenchFlowScaling();

/// What pooling distant senders costs under the SINR rule, and what dropping them would.
void BenchPooling();

} // namespace pcsma::bench

#endif // PCSMA_BENCH_MAC_FLOWS_H
