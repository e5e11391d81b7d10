// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-dataset.h"

#include "graph/traffic.h"
#include "io/internal/dataset-format.h"
#include "io/internal/line-reader.h"

namespace pcsma
{

Network
Sample::GetNetwork() const
{
    Network network{graph, frames, traffic, reception};
    // A dataset may name a longer queue, though no run that labelled one ever held more.
    network.traffic.queue = std::min(traffic.queue, MAX_QUEUE);
    if (frames.txSlots.empty())
    {
        network.frames.txSlots.assign(graph.GetNNodes(), txSlots);
    }
    return network;
}

bool
Sample::IsPlain() const
{
    const Frames lengths{frames.txSlots.empty() ? std::vector{txSlots} : frames.txSlots,
                         frames.collisionSlots};
    return lengths.GetCommonLength() == txSlots && IsSaturated(traffic, reception);
}

std::vector<Sample>
ReadDataset(const std::string& path, std::optional<uint32_t> txSlots)
{
    std::vector<Sample> samples;
    ForEachSample(path, txSlots, [&](Sample&& sample) { samples.push_back(std::move(sample)); });
    return samples;
}

void
ForEachSample(const std::string& path,
              std::optional<uint32_t> txSlots,
              const std::function<void(Sample&&)>& visit)
{
    std::ifstream file = OpenInput(path);
    ParseDataset(file, path, txSlots, visit);
}

} // namespace pcsma
