// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-recipe.h"

#include "base/text.h"
#include "graph/traffic.h"
#include "pcsma-error.h"
#include "pcsma-graph-file.h"

#include <algorithm>

namespace pcsma
{

namespace
{

void
CheckSpans(const std::vector<Span>& spans, const std::string& what, double min, double max)
{
    for (const auto& [low, high] : spans)
    {
        if (!(low >= min && low <= high && high <= max))
        {
            throw InputError("the recipe's " + what + " must be from " + FormatNumber(min, 9) +
                             " to " + FormatNumber(max, 9) + ", the lower end first");
        }
    }
}

bool
IsJust(const std::vector<Span>& spans, double value)
{
    return spans.size() == 1 && spans[0].low == value && spans[0].high == value;
}

} // namespace

bool
Recipe::IsPlain() const
{
    const Recipe plain;
    return frames == plain.frames && traffic == plain.traffic && rules == plain.rules &&
           IsJust(loads, SATURATED_LOAD) && IsJust(queues, plain.queues[0].low) &&
           IsJust(retries, SATURATED_LOAD) && IsJust(losses, 0) && arrivals.empty();
}

void
Recipe::Check() const
{
    if ((nodes.empty() && graphs.empty()) || txSlots.empty() || families.empty() ||
        meanDegrees.empty() || mixes.empty() || frames.empty() || traffic.empty() ||
        rules.empty() || loads.empty() || queues.empty() || retries.empty() || losses.empty())
    {
        throw InputError(
            "a recipe needs nodes or graphs, and an entry in each list that it draws from");
    }
    CheckSpans(nodes, "nodes", 1, MAX_FILE_NODES);
    CheckSpans(txSlots, "T", 1, MAX_TX_SLOTS);
    CheckSpans(edgeProbabilities, "edge probabilities", 0, 1);
    CheckSpans(meanDegrees, "mean degrees", MIN_MEAN_DEGREE, MAX_FILE_NODES);
    CheckSpans(loads, "loads", 0, SATURATED_LOAD);
    CheckSpans(queues, "queues", 1, MAX_QUEUE);
    CheckSpans(retries, "retries", 0, SATURATED_LOAD);
    CheckSpans(losses, "losses", 0, 1);
    if (!IsPlain() && (!labeller.label || layout != DatasetLayout::NETWORK))
    {
        throw InputError("rows with traffic, unequal frames or another rule need --labels ns3 and "
                         "--layout network");
    }
    if (count == 0 || rowsPerGraph == 0 || count % rowsPerGraph != 0)
    {
        throw InputError("--count must be a multiple of --rows-per-graph, and neither may be 0");
    }
    if (!tuningModel && std::count(mixes.begin(), mixes.end(), Mix::TUNED) > 0)
    {
        throw InputError("the mix tuned needs a model");
    }
}

} // namespace pcsma
