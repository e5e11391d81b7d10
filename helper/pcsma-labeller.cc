// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-labeller.h"

#include "pcsma-simulate.h"

namespace ns3
{

pcsma::Labeller
PcsmaMakeLabeller(uint64_t slots)
{
    const auto label = [slots](pcsma::Sample& sample, uint64_t run) {
        const PcsmaStats stats = PcsmaSimulate(sample.GetNetwork(), sample.p, slots, run);
        sample.throughput = stats.GetThroughput();
        sample.backlog = sample.delay = sample.flowThroughput = sample.flowDelay = {};
        for (const PcsmaNodeStats& node : stats.nodes)
        {
            sample.backlog.push_back(node.backlog);
            sample.delay.push_back(node.delay.mean);
        }
        for (const PcsmaFlowStats& flow : stats.flows)
        {
            sample.flowThroughput.push_back(flow.throughput.mean);
            sample.flowDelay.push_back(flow.delay.mean);
        }
    };
    return {"ns3-slots" + std::to_string(slots), label};
}

} // namespace ns3
