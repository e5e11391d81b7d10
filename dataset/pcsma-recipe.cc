// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-recipe.h"

#include "base/text.h"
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

} // namespace

bool
Recipe::IsPlain() const
{
    const Recipe plain;
    return frames == plain.frames && traffic == plain.traffic && rules == plain.rules &&
           loads.size() == 1 && loads[0].low == SATURATED_LOAD;
}

void
Recipe::Check() const
{
    if ((nodes.empty() && graphs.empty()) || txSlots.empty() || families.empty() ||
        meanDegrees.empty() || mixes.empty() || frames.empty() || traffic.empty() ||
        rules.empty() || loads.empty())
    {
        throw InputError(
            "a recipe needs nodes or graphs, and an entry in each list that it draws from");
    }
    CheckSpans(nodes, "nodes", 1, MAX_FILE_NODES);
    CheckSpans(txSlots, "T", 1, MAX_TX_SLOTS);
    CheckSpans(edgeProbabilities, "edge probabilities", 0, 1);
    CheckSpans(meanDegrees, "mean degrees", MIN_MEAN_DEGREE, MAX_FILE_NODES);
    CheckSpans(loads, "loads", 0, SATURATED_LOAD);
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
