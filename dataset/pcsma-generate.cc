// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-generate.h"

#include "dataset/internal/groups.h"
#include "dataset/internal/partial-file.h"
#include "dataset/workers.h"

#include <algorithm>

namespace pcsma
{

namespace
{

/// Cut @p file back to its whole groups. @return how many it holds
uint64_t
KeepWholeGroups(PartialFile& file, const Recipe& recipe)
{
    const uint64_t rows = std::max<uint64_t>(file.CountLines(), 1) - 1;
    const uint64_t groups = std::min(rows / recipe.rowsPerGraph, CountGroups(recipe));
    file.KeepLines(groups == 0 ? 0 : 1 + groups * recipe.rowsPerGraph);
    return groups;
}

/// A job's items are groups, and its text their rows.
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

} // namespace

GenerateSummary
GenerateDataset(const Recipe& recipe, const std::string& path, const GenerateOptions& options)
{
    recipe.Check();
    const Task task = MakeDatasetTask(recipe);
    const std::string fingerprint = GetFingerprint(recipe);
    const uint64_t nGroups = CountGroups(recipe);
    const auto workers = options.useMpi && IsMpiRank(options.workers > 0)
                             ? JoinMpiRanks(task, fingerprint)
                             : StartProcesses(options.workers, task, nGroups);
    if (!workers)
    {
        return {};
    }

    PartialFile file(path, fingerprint, options.restart);
    const uint64_t kept = KeepWholeGroups(file, recipe);
    GenerateSummary summary{nGroups * recipe.rowsPerGraph};
    const auto report = [&](uint64_t groups) {
        if (options.onProgress)
        {
            options.onProgress(groups * recipe.rowsPerGraph, summary.rows);
        }
    };
    report(kept);
    RunInOrder(*workers, {kept, nGroups - kept}, [&](Job job, const Batch& batch) {
        file.Append(batch.text);
        summary.redraws += batch.redraws;
        report(job.first + job.count);
    });
    file.Commit();
    summary.graphs = nGroups - kept + summary.redraws;
    return summary;
}

} // namespace pcsma
