// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-labeller.h"

#include "pcsma-simulate.h"

namespace ns3
{

pcsma::Labeller
PcsmaMakeLabeller(uint64_t slots)
{
    const auto label = [slots](pcsma::Sample& sample, uint64_t run) {
        sample.throughput =
            PcsmaSimulate(sample.graph, sample.p, sample.txSlots, slots, run).GetThroughput();
    };
    return {"ns3-slots" + std::to_string(slots), label};
}

} // namespace ns3
