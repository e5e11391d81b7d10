// SPDX-License-Identifier: GPL-2.0-only

#include "dataset/workers.h"
#include "pcsma-error.h"

#include <unistd.h>

#include <cstdlib>

#ifdef PCSMA_HAVE_MPI
#include <mpi.h>

#include <algorithm>
#include <chrono>
#include <climits>
#include <future>
#include <thread>
#include <vector>
#endif

namespace pcsma
{

bool
IsMpiRank(bool wantsProcesses)
{
    // An interactive srun shell hands a rank's variables to all that is typed into it. A true rank
    // has no terminal on its input, and has a way to reach the others.
    const auto isSet = [](const char* name) { return std::getenv(name) != nullptr; };
    const bool isDoubtful = isSet("SLURM_PTY_PORT") || !(isSet("PMI_SIZE") || isSet("PMIX_RANK"));
    if (!isSet("OMPI_COMM_WORLD_SIZE") &&
        ((wantsProcesses && isDoubtful) || (isSet("SLURM_PTY_PORT") && isatty(STDIN_FILENO) != 0)))
    {
        return false;
    }
    // Starting MPI is slow, so ask the launcher's variables: Open MPI's, MPICH's, then Slurm's.
    for (const char* name : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"})
    {
        if (const char* size = std::getenv(name))
        {
            return std::strtol(size, nullptr, 10) > 1;
        }
    }
    return false;
}

#ifdef PCSMA_HAVE_MPI

namespace
{

constexpr int TAG = 0;
constexpr std::chrono::microseconds POLL_INTERVAL{500};

/// Rank 0 coordinates, and runs its own jobs on a second thread so that no rank waits for them.
class MpiWorkers : public Workers
{
  public:
    MpiWorkers(Task task, int nRanks)
        : m_task(std::move(task)),
          m_nRanks(nRanks)
    {
    }

    MpiWorkers(const MpiWorkers&) = delete;
    MpiWorkers& operator=(const MpiWorkers&) = delete;

    ~MpiWorkers() override
    {
        // After an error some ranks are still at work, and will block until they are heard.
        while (m_nBusy > 0)
        {
            MpiWorkers::Receive();
        }
        const Job none;
        for (int rank = 1; rank < m_nRanks; ++rank)
        {
            MPI_Send(&none, sizeof none, MPI_BYTE, rank, TAG, MPI_COMM_WORLD);
        }
        MPI_Finalize();
    }

    uint32_t GetCount() const override
    {
        return m_nRanks;
    }

    void Send(uint32_t worker, Job job) override
    {
        if (worker == 0)
        {
            m_own = std::async(std::launch::async, PerformJob, std::cref(m_task), job);
        }
        else
        {
            MPI_Send(&job, sizeof job, MPI_BYTE, static_cast<int>(worker), TAG, MPI_COMM_WORLD);
        }
        ++m_nBusy;
    }

    Reply Receive() override
    {
        --m_nBusy;
        // A blocking receive would spin, and take the core from this rank's own job.
        for (auto wait = 0 * POLL_INTERVAL;; wait = POLL_INTERVAL)
        {
            if (!m_own.valid())
            {
                std::this_thread::sleep_for(wait);
            }
            else if (m_own.wait_for(wait) == std::future_status::ready)
            {
                return {0, m_own.get()};
            }
            int arrived = 0;
            MPI_Status status;
            MPI_Iprobe(MPI_ANY_SOURCE, TAG, MPI_COMM_WORLD, &arrived, &status);
            if (arrived != 0)
            {
                return Fetch(status);
            }
        }
    }

  private:
    static Reply Fetch(MPI_Status& status)
    {
        int size = 0;
        MPI_Get_count(&status, MPI_BYTE, &size);
        std::string message(size, '\0');
        const int rank = status.MPI_SOURCE;
        MPI_Recv(message.data(), size, MPI_BYTE, rank, TAG, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
        return {static_cast<uint32_t>(rank), std::move(message)};
    }

    Task m_task;
    int m_nRanks;
    int m_nBusy{0};
    std::future<std::string> m_own;
};

/// Run jobs until rank 0 sends an empty one.
void
Serve(const Task& task)
{
    const Task bounded = [&task](Job job) {
        Batch batch = task(job);
        if (batch.text.size() > INT_MAX / 2)
        {
            throw LimitError("the rows of one graph are too large for an MPI message");
        }
        return batch;
    };
    for (Job job;;)
    {
        MPI_Recv(&job, sizeof job, MPI_BYTE, 0, TAG, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
        if (job.count == 0)
        {
            return;
        }
        const std::string message = PerformJob(bounded, job);
        MPI_Send(message.data(),
                 static_cast<int>(message.size()),
                 MPI_BYTE,
                 0,
                 TAG,
                 MPI_COMM_WORLD);
    }
}

} // namespace

std::unique_ptr<Workers>
JoinMpiRanks(const Task& task, const std::string& settings)
{
    int threadSupport = 0;
    int rank = 0;
    int nRanks = 0;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &threadSupport);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &nRanks);
    if (nRanks == 1)
    {
        MPI_Finalize();
        throw InputError("this rank cannot see the others: use the launcher of the MPI library "
                         "that pcsma was built with, or give --workers to stay on this machine");
    }
    const uint64_t hash = std::hash<std::string>()(settings);
    std::vector<uint64_t> hashes(nRanks);
    MPI_Gather(&hash, 1, MPI_UINT64_T, hashes.data(), 1, MPI_UINT64_T, 0, MPI_COMM_WORLD);
    if (rank == 0)
    {
        // Made before the check, so that its destructor releases the other ranks.
        auto workers = std::make_unique<MpiWorkers>(task, nRanks);
        if (std::count(hashes.begin(), hashes.end(), hash) != nRanks)
        {
            throw InputError("the MPI ranks write one dataset together, but their options, graph "
                             "files or releases of pcsma differ");
        }
        return workers;
    }
    Serve(task);
    MPI_Finalize();
    return nullptr;
}

#else

std::unique_ptr<Workers>
JoinMpiRanks(const Task& /* task */, const std::string& /* settings */)
{
    throw InputError("this pcsma was built without MPI: run it once, without mpirun or srun");
}

#endif

} // namespace pcsma
