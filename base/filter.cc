// SPDX-License-Identifier: GPL-2.0-only

#include "base/filter.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cstdio>
#include <memory>

namespace pcsma
{

std::optional<std::string>
RunFilter(std::vector<std::string> words, const std::string& input, bool isQuiet)
{
    // Files, unlike pipes, cannot block either side.
    const auto close = [](std::FILE* file) { static_cast<void>(std::fclose(file)); };
    const std::unique_ptr<std::FILE, decltype(close)> in(std::tmpfile(), close);
    const std::unique_ptr<std::FILE, decltype(close)> out(std::tmpfile(), close);
    if (!in || !out || std::fputs(input.c_str(), in.get()) < 0 ||
        std::fseek(in.get(), 0, SEEK_SET) != 0)
    {
        return std::nullopt;
    }
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, fileno(in.get()), STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, fileno(out.get()), STDOUT_FILENO);
    if (isQuiet)
    {
        posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, "/dev/null", O_WRONLY, 0);
    }
    std::vector<char*> argv(words.size() + 1);
    for (std::size_t i = 0; i < words.size(); ++i)
    {
        argv[i] = words[i].data();
    }
    pid_t child = 0;
    const int error =
        posix_spawnp(&child, words[0].c_str(), &actions, nullptr, argv.data(), environ);
    posix_spawn_file_actions_destroy(&actions);
    int status = 0;
    if (error != 0 || waitpid(child, &status, 0) != child || status != 0)
    {
        return std::nullopt;
    }
    std::string output(lseek(fileno(out.get()), 0, SEEK_END), '\0');
    const ssize_t size = pread(fileno(out.get()), output.data(), output.size(), 0);
    return size == static_cast<ssize_t>(output.size()) ? std::optional(output) : std::nullopt;
}

} // namespace pcsma
