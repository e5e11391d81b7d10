// SPDX-License-Identifier: GPL-2.0-only

#include "base/progress.h"
#include "dataset/workers.h"
#include "pcsma-error.h"

#include <gtest/gtest.h>
#include <unistd.h>

#include <algorithm>

namespace pcsma
{
namespace
{

Batch
ListItems(Job job)
{
    Batch batch;
    for (uint64_t item = job.first; item < job.first + job.count; ++item)
    {
        batch.text += std::to_string(item) + ' ';
    }
    return batch;
}

/// The worst order: the newest job always finishes first, so the oldest holds up all the others.
class NewestFirst : public Workers
{
  public:
    explicit NewestFirst(Task task)
        : m_task(std::move(task))
    {
    }

    uint32_t GetCount() const override
    {
        return 3;
    }

    void Send(uint32_t worker, Job job) override
    {
        m_busy.push_back({worker, PerformJob(m_task, job)});
        ++nSent;
    }

    Reply Receive() override
    {
        Reply reply = m_busy.back();
        m_busy.pop_back();
        return reply;
    }

    uint64_t nSent{0};

  private:
    Task m_task;
    std::vector<Reply> m_busy;
};

TEST(Workers, DeliverInOrderWhateverFinishesFirst)
{
    NewestFirst workers(ListItems);
    std::string text;
    RunInOrder(workers, {7, 5000}, [&](Job, const Batch& batch) { text += batch.text; });
    EXPECT_EQ(text, ListItems({7, 5000}).text);
}

TEST(Workers, FewJobsRunAheadOfASlowOne)
{
    // Jobs double while they are quick, so it takes very many items to make a few hundred jobs.
    NewestFirst workers([](Job) { return Batch(); });
    uint64_t nDelivered = 0;
    uint64_t mostHeld = 0;
    RunInOrder(workers, {0, uint64_t{1} << 62U}, [&](Job, const Batch&) {
        mostHeld = std::max(mostHeld, workers.nSent - nDelivered++);
    });
    EXPECT_GT(nDelivered, 100U);
    EXPECT_LE(mostHeld, 3 * 17U);
}

TEST(Workers, AnErrorArrivesAfterAllThatCameBeforeIt)
{
    const Task task = [](Job job) {
        if (job.first + job.count > 40)
        {
            throw LimitError(std::to_string(job.first));
        }
        return ListItems(job);
    };
    std::string text;
    try
    {
        RunInOrder(*StartProcesses(3, task), {0, 100}, [&](Job, const Batch& batch) {
            text += batch.text;
        });
        FAIL() << "no error";
    }
    catch (const LimitError& error)
    {
        EXPECT_EQ(text, ListItems({0, std::stoul(error.what())}).text);
    }
}

TEST(Workers, ADeadWorkerIsReported)
{
    const auto workers = StartProcesses(2, [](Job) -> Batch { _exit(1); });
    try
    {
        RunInOrder(*workers, {0, 9}, [](Job, const Batch&) {});
        FAIL() << "no error";
    }
    catch (const std::runtime_error& error)
    {
        EXPECT_EQ(std::string(error.what()).find("a worker died"), 0U);
    }
}

TEST(Progress, EstimatesFromThisRunAlone)
{
    EXPECT_EQ(Progress("rows", 0, 1000).Describe(250, 10),
              "250 of 1000 rows (25%), 30 s remaining");
    EXPECT_EQ(Progress("rows", 200, 1000).Describe(250, 10),
              "250 of 1000 rows (25%), 2 min 30 s remaining");
    EXPECT_EQ(FormatDuration(59.7), "1 min 0 s");
    EXPECT_EQ(FormatDuration(7500), "2 h 5 min");
}

} // namespace
} // namespace pcsma
