// SPDX-License-Identifier: GPL-2.0-only

#include "dataset/workers.h"

#include <poll.h>
#include <sched.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <system_error>
#include <thread>
#include <vector>

namespace pcsma
{

namespace
{

/// @return false when the other end has gone
bool
SendAll(int socket, const void* data, std::size_t size)
{
    for (std::size_t done = 0; done < size;)
    {
        const auto n =
            send(socket, static_cast<const char*>(data) + done, size - done, MSG_NOSIGNAL);
        if (n < 0 && errno != EINTR)
        {
            return false;
        }
        done += std::max<ssize_t>(n, 0);
    }
    return true;
}

/// @return false when the other end has gone
bool
ReceiveAll(int socket, void* data, std::size_t size)
{
    for (std::size_t done = 0; done < size;)
    {
        const auto n = recv(socket, static_cast<char*>(data) + done, size - done, 0);
        if (n == 0 || (n < 0 && errno != EINTR))
        {
            return false;
        }
        done += std::max<ssize_t>(n, 0);
    }
    return true;
}

/// A child's whole life. It ends with its socket, so it outlives a killed parent by one job at
/// most.
[[noreturn]] void
Serve(int socket, const Task& task) noexcept
{
    for (Job job; ReceiveAll(socket, &job, sizeof job);)
    {
        const std::string message = PerformJob(task, job);
        const uint64_t size = message.size();
        if (!SendAll(socket, &size, sizeof size) || !SendAll(socket, message.data(), size))
        {
            break;
        }
    }
    _exit(0);
}

class ProcessWorkers : public Workers
{
  public:
    ProcessWorkers() = default;
    ProcessWorkers(const ProcessWorkers&) = delete;
    ProcessWorkers& operator=(const ProcessWorkers&) = delete;

    ~ProcessWorkers() override
    {
        for (std::size_t i = 0; i < m_children.size(); ++i)
        {
            kill(m_children[i], SIGKILL);
            close(m_sockets[i].fd);
            waitpid(m_children[i], nullptr, 0);
        }
    }

    void Start(const Task& task)
    {
        std::array<int, 2> ends{};
        if (socketpair(AF_UNIX, SOCK_STREAM, 0, ends.data()) != 0)
        {
            throw std::system_error(errno, std::generic_category(), "cannot start a worker");
        }
        const pid_t child = fork();
        if (child == 0)
        {
            close(ends[0]);
            for (const pollfd& sibling : m_sockets)
            {
                close(sibling.fd);
            }
            Serve(ends[1], task);
        }
        const int error = errno;
        close(ends[1]);
        if (child < 0)
        {
            close(ends[0]);
            throw std::system_error(error, std::generic_category(), "cannot start a worker");
        }
        m_children.push_back(child);
        m_sockets.push_back({ends[0], POLLIN, 0});
    }

    uint32_t GetCount() const override
    {
        return static_cast<uint32_t>(m_children.size());
    }

    void Send(uint32_t worker, Job job) override
    {
        RequireAlive(SendAll(m_sockets[worker].fd, &job, sizeof job));
    }

    Reply Receive() override
    {
        while (poll(m_sockets.data(), m_sockets.size(), -1) < 0)
        {
            if (errno != EINTR)
            {
                throw std::system_error(errno, std::generic_category(), "cannot wait for workers");
            }
        }
        // Taking turns keeps a quick worker from shutting out the others.
        do
        {
            m_turn = (m_turn + 1) % GetCount();
        } while (m_sockets[m_turn].revents == 0);

        uint64_t size = 0;
        RequireAlive(ReceiveAll(m_sockets[m_turn].fd, &size, sizeof size));
        std::string message(size, '\0');
        RequireAlive(ReceiveAll(m_sockets[m_turn].fd, message.data(), size));
        return {m_turn, std::move(message)};
    }

  private:
    static void RequireAlive(bool alive)
    {
        if (!alive)
        {
            throw std::runtime_error("a worker died, perhaps for lack of memory; run the command "
                                     "again with fewer --workers to go on");
        }
    }

    std::vector<pid_t> m_children;
    std::vector<pollfd> m_sockets;
    uint32_t m_turn{0};
};

uint32_t
CountCores()
{
#ifdef __linux__
    // A batch system or taskset may allow fewer cores than the machine has.
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
    {
        return CPU_COUNT(&allowed);
    }
#endif
    return std::max(std::thread::hardware_concurrency(), 1U);
}

} // namespace

std::unique_ptr<Workers>
StartProcesses(uint32_t count, const Task& task, uint64_t nItems)
{
    auto workers = std::make_unique<ProcessWorkers>();
    while (workers->GetCount() < std::min<uint64_t>(count > 0 ? count : CountCores(), nItems))
    {
        workers->Start(task);
    }
    return workers;
}

} // namespace pcsma
