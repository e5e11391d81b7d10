// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_WORKERS_H
#define PCSMA_WORKERS_H

#include <cstdint>
#include <functional>
#include <memory>
#include <string>

namespace pcsma
{

/// The items first .. first+count-1 of a numbered list of work.
struct Job
{
    uint64_t first{0};
    uint64_t count{0};
};

/// What a job made.
struct Batch
{
    std::string text;
    uint64_t redraws{0};
};

using Task = std::function<Batch(Job)>;

/// Run a job and pack its batch, or its error, for the journey to the coordinator.
std::string PerformJob(const Task& task, Job job);

/// A set of workers that all run one Task, each one job at a time.
class Workers
{
  public:
    struct Reply
    {
        uint32_t worker;
        std::string message; ///< from PerformJob()
    };

    virtual ~Workers() = default;

    virtual uint32_t GetCount() const = 0;

    /// Give a job to a worker that has none.
    virtual void Send(uint32_t worker, Job job) = 0;

    /// Wait for any worker to finish its job.
    virtual Reply Receive() = 0;
};

/**
 * Start processes. Threads would not do, as ns-3 has one simulator per process.
 * @param count 0 for the cores that this process may run on
 * @param nItems no more are started than this
 */
std::unique_ptr<Workers> StartProcesses(uint32_t count,
                                        const Task& task,
                                        uint64_t nItems = UINT64_MAX);

/**
 * Whether mpirun or srun started this process as one of several.
 * @param wantsProcesses the user named a number of workers, which settles a doubtful case
 */
bool IsMpiRank(bool wantsProcesses);

/**
 * Make a worker of each MPI rank. Only rank 0 gets the workers: the others serve until it
 * destroys them, and then get null.
 * @param settings whatever decides the task's results
 * @throws InputError when the ranks' settings differ, and in a build without MPI
 */
std::unique_ptr<Workers> JoinMpiRanks(const Task& task, const std::string& settings);

/**
 * Share out @p all, and hand the batches to @p deliver in order. Jobs are sized by how long the
 * last took, and only a few may run ahead of a slow one, so memory does not grow with @p all.
 * @throws the error of the earliest job that failed, after delivering all before it
 */
void RunInOrder(Workers& workers, Job all, const std::function<void(Job, const Batch&)>& deliver);

} // namespace pcsma

#endif // PCSMA_WORKERS_H
