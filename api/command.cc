// SPDX-License-Identifier: GPL-2.0-only

#include "api/command.h"

#include "base/text.h"

#include <algorithm>
#include <utility>

namespace pcsma
{

namespace
{

/// The head of a list through the registrations themselves, which cannot fail before main().
const Registration* g_last = nullptr;

thread_local std::function<void(const std::string&)> g_warningHandler;

} // namespace

Registration::Registration(const Command& command) noexcept
    : m_command(command),
      m_next(std::exchange(g_last, this))
{
}

std::vector<Command>
Registration::List()
{
    std::vector<Command> commands;
    for (const Registration* entry = g_last; entry != nullptr; entry = entry->m_next)
    {
        commands.push_back(entry->m_command);
    }
    return commands;
}

void
Warn(const std::string& message)
{
    std::string line = message;
    std::replace_if(line.begin(), line.end(), IsControl, ' ');
    g_warningHandler(line);
}

void
WarnOfEach(const std::vector<std::string>& messages)
{
    std::for_each(messages.begin(), messages.end(), Warn);
}

void
SetWarningHandler(std::function<void(const std::string&)> handler)
{
    g_warningHandler = std::move(handler);
}

} // namespace pcsma
