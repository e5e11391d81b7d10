// SPDX-License-Identifier: GPL-2.0-only

#include "cli/data/generate.h"

#include "base/progress.h"
#include "cli/data/partial-file.h"

#include <algorithm>
#include <iostream>

namespace pcsma
{

namespace
{

/// Cut @p file back to its whole groups. @return how many it holds
uint64_t
KeepWholeGroups(PartialFile& file, const Recipe& recipe)
{
    const uint64_t rows = std::max<uint64_t>(file.CountLines(), 1) - 1;
    const uint64_t groups = std::min(rows / recipe.rowsPerGraph, recipe.GetNGroups());
    file.KeepLines(groups == 0 ? 0 : 1 + groups * recipe.rowsPerGraph);
    return groups;
}

} // namespace

Task
MakeDatasetTask(const Recipe& recipe)
{
    return [&recipe](Job job) {
        Batch batch;
        if (job.first == 0)
        {
            batch.text = FormatDatasetHeader(recipe.layout);
        }
        for (uint64_t index = job.first; index < job.first + job.count; ++index)
        {
            const Group group = MakeGroup(recipe, index);
            batch.redraws += group.redraws;
            for (const Sample& sample : group.samples)
            {
                AppendSample(batch.text, sample, recipe.layout);
            }
        }
        return batch;
    };
}

void
WriteDataset(const Recipe& recipe, const std::string& path, Workers& workers, bool restart)
{
    const Stopwatch watch;
    PartialFile file(path, recipe.GetFingerprint(), restart);
    const uint64_t kept = KeepWholeGroups(file, recipe);
    const uint64_t nGroups = recipe.GetNGroups();
    const auto rows = [&](uint64_t groups) { return groups * recipe.rowsPerGraph; };
    if (kept > 0)
    {
        std::cerr << "resuming after row " << rows(kept) << '\n';
    }

    uint64_t redraws = 0;
    {
        Progress progress("rows", rows(kept), rows(nGroups));
        RunInOrder(workers, {kept, nGroups - kept}, [&](Job job, const Batch& batch) {
            file.Append(batch.text);
            redraws += batch.redraws;
            progress.Update(rows(job.first + job.count));
        });
    }
    file.Commit();

    std::cerr << "wrote " << rows(nGroups) << " rows to " << path << " in "
              << FormatDuration(watch.GetSeconds());
    if (recipe.redraw)
    {
        std::cerr << "; " << redraws << " of the " << redraws + nGroups - kept
                  << " graphs drawn were past --memory, and were redrawn";
    }
    std::cerr << '\n';
}

} // namespace pcsma
