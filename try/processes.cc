// SPDX-License-Identifier: GPL-2.0-only

#include "try/processes.h"

#include "base/text.h"
#include "pcsma-error.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <chrono>
#include <csignal>
#include <cstring>
#include <list>
#include <thread>

namespace pcsma
{

namespace
{

using Clock = std::chrono::steady_clock;

std::vector<std::string>
ListVariables(const Process& process)
{
    std::map<std::string, std::string> all = process.variables;
    for (char** entry = environ; *entry != nullptr; ++entry)
    {
        if (const char* sign = std::strchr(*entry, '='))
        {
            all.emplace(std::string(*entry, sign - *entry), sign + 1);
        }
    }
    for (const auto& [name, prefix] : process.prefixes)
    {
        // An empty item would stand for the current folder.
        all[name] = all[name].empty() ? prefix.substr(0, prefix.size() - 1) : prefix + all[name];
    }
    std::vector<std::string> entries;
    entries.reserve(all.size());
    for (const auto& [name, value] : all)
    {
        entries.emplace_back(name).append("=").append(value);
    }
    return entries;
}

std::vector<char*>
ToPointers(std::vector<std::string>& words)
{
    std::vector<char*> pointers(words.size() + 1);
    for (std::size_t i = 0; i < words.size(); ++i)
    {
        pointers[i] = words[i].data();
    }
    return pointers;
}

/// A running process, which does not outlive the object.
class Child
{
  public:
    Child(Process process, std::size_t place)
        : index(place)
    {
        posix_spawn_file_actions_t files;
        posix_spawn_file_actions_init(&files);
        posix_spawn_file_actions_addopen(&files, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
        posix_spawn_file_actions_addopen(&files,
                                         STDOUT_FILENO,
                                         process.log.c_str(),
                                         O_WRONLY | O_CREAT | O_TRUNC,
                                         S_IRUSR | S_IWUSR);
        posix_spawn_file_actions_adddup2(&files, STDOUT_FILENO, STDERR_FILENO);
        std::vector<std::string> variables = ListVariables(process);
        const int error = posix_spawnp(&m_pid,
                                       process.words[0].c_str(),
                                       &files,
                                       nullptr,
                                       ToPointers(process.words).data(),
                                       ToPointers(variables).data());
        posix_spawn_file_actions_destroy(&files);
        if (error != 0)
        {
            throw InputError("cannot run " + process.words[0] + ": " + std::strerror(error));
        }
    }

    Child(const Child&) = delete;
    Child& operator=(const Child&) = delete;

    ~Child()
    {
        if (m_pid > 0)
        {
            kill(m_pid, SIGKILL);
            waitpid(m_pid, nullptr, 0);
        }
    }

    /// Once it is over: how it failed, or an empty text.
    std::optional<std::string> Poll(double timeout)
    {
        int status = 0;
        if (waitpid(m_pid, &status, WNOHANG) == 0)
        {
            const std::chrono::duration<double> age = Clock::now() - m_start;
            return timeout > 0 && age.count() > timeout
                       ? std::optional("has not ended after " + FormatNumber(timeout) + " s")
                       : std::nullopt;
        }
        m_pid = 0;
        if (WIFSIGNALED(status))
        {
            return "is killed by the signal " + Quote(strsignal(WTERMSIG(status)));
        }
        return status == 0 ? "" : "exits with status " + std::to_string(WEXITSTATUS(status));
    }

    std::size_t index;

  private:
    pid_t m_pid{0};
    Clock::time_point m_start{Clock::now()};
};

} // namespace

void
RunProcesses(const std::vector<Process>& processes,
             std::size_t nJobs,
             double timeout,
             const std::function<void(std::size_t, const std::string&)>& onEnd)
{
    std::list<Child> children;
    for (std::size_t next = 0; next < processes.size() || !children.empty();)
    {
        for (; next < processes.size() && children.size() < nJobs; ++next)
        {
            children.emplace_back(processes[next], next);
        }
        std::this_thread::sleep_for(std::chrono::milliseconds(10));
        children.remove_if([&](Child& child) {
            const std::optional<std::string> failure = child.Poll(timeout);
            if (failure)
            {
                onEnd(child.index, *failure);
            }
            return failure.has_value();
        });
    }
}

} // namespace pcsma
