// SPDX-License-Identifier: GPL-2.0-only

#include "dataset/workers.h"

#include "pcsma-error.h"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstring>
#include <map>
#include <numeric>
#include <vector>

namespace pcsma
{

namespace
{

/// Long enough to hide the cost of a message, short enough that a kill loses little.
constexpr double JOB_SECONDS = 0.05;

/// How many finished jobs per worker may wait for an earlier one.
constexpr std::size_t WAITING_JOBS = 16;

enum class Outcome : uint64_t
{
    DONE,
    BAD_INPUT,
    PAST_LIMIT,
    FAILED
};

/// Follows the text in a message.
struct Trailer
{
    Job job;
    Outcome outcome{Outcome::DONE};
    uint64_t redraws{0};
    double seconds{0};
};

struct Finished
{
    Trailer trailer;
    std::string text;
};

Finished
Unpack(std::string message)
{
    Trailer trailer;
    const std::size_t length = message.size() - sizeof trailer;
    std::memcpy(&trailer, message.data() + length, sizeof trailer);
    message.resize(length);
    return {trailer, std::move(message)};
}

Batch
TakeBatch(Finished& finished)
{
    switch (finished.trailer.outcome)
    {
    case Outcome::DONE:
        return {std::move(finished.text), finished.trailer.redraws};
    case Outcome::BAD_INPUT:
        throw InputError(finished.text);
    case Outcome::PAST_LIMIT:
        throw LimitError(finished.text);
    default:
        throw std::runtime_error(finished.text);
    }
}

uint64_t
NextJobSize(const Trailer& last)
{
    const double growth = JOB_SECONDS / std::max(last.seconds, JOB_SECONDS / 2);
    return static_cast<uint64_t>(std::ceil(static_cast<double>(last.job.count) * growth));
}

} // namespace

std::string
PerformJob(const Task& task, Job job)
{
    const auto start = std::chrono::steady_clock::now();
    Trailer trailer{job};
    Batch batch;
    try
    {
        batch = task(job);
    }
    catch (const InputError& error)
    {
        trailer.outcome = Outcome::BAD_INPUT;
        batch.text = error.what();
    }
    catch (const LimitError& error)
    {
        trailer.outcome = Outcome::PAST_LIMIT;
        batch.text = error.what();
    }
    catch (const std::exception& error)
    {
        trailer.outcome = Outcome::FAILED;
        batch.text = error.what();
    }
    trailer.redraws = batch.redraws;
    trailer.seconds =
        std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
    batch.text.append(reinterpret_cast<const char*>(&trailer), sizeof trailer);
    return std::move(batch.text);
}

void
RunInOrder(Workers& workers, Job all, const std::function<void(Job, const Batch&)>& deliver)
{
    const uint64_t end = all.first + all.count;
    const uint32_t nWorkers = workers.GetCount();
    std::vector<uint32_t> idle(nWorkers);
    std::iota(idle.begin(), idle.end(), 0);
    std::map<uint64_t, Finished> waiting;
    uint64_t sent = all.first;
    uint64_t delivered = all.first;
    uint64_t jobSize = 1;

    while (delivered < end)
    {
        while (!idle.empty() && sent < end && waiting.size() < WAITING_JOBS * nWorkers)
        {
            // Jobs shrink towards the end, so that the workers finish together.
            const uint64_t count = std::min(jobSize, (end - sent + nWorkers - 1) / nWorkers);
            workers.Send(idle.back(), {sent, count});
            idle.pop_back();
            sent += count;
        }
        if (auto next = waiting.extract(delivered))
        {
            const Job job = next.mapped().trailer.job;
            deliver(job, TakeBatch(next.mapped()));
            delivered += job.count;
            continue;
        }
        auto reply = workers.Receive();
        idle.push_back(reply.worker);
        Finished finished = Unpack(std::move(reply.message));
        jobSize = NextJobSize(finished.trailer);
        waiting.emplace(finished.trailer.job.first, std::move(finished));
    }
}

} // namespace pcsma
