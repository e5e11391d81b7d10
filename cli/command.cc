// SPDX-License-Identifier: GPL-2.0-only

#include "cli/command.h"

#include "base/text.h"

#include <algorithm>
#include <iostream>
#include <utility>

namespace pcsma
{

namespace
{

/// The head of a list through the registrations themselves, which cannot fail before main().
const CommandRegistration*&
LastRegistration() noexcept
{
    static const CommandRegistration* last = nullptr;
    return last;
}

thread_local std::vector<std::string>* g_warnings = nullptr;

} // namespace

void
Command::Add(const std::vector<Option>& more)
{
    options.insert(options.end(), more.begin(), more.end());
}

CommandRegistration::CommandRegistration(Command (*describe)()) noexcept
    : m_describe(describe),
      m_next(std::exchange(LastRegistration(), this))
{
}

std::vector<Command>
CommandRegistration::GetCommands()
{
    std::vector<Command> commands;
    for (const auto* entry = LastRegistration(); entry != nullptr; entry = entry->m_next)
    {
        commands.push_back(entry->m_describe());
    }
    return commands;
}

void
Warn(const std::string& message)
{
    std::string line = message;
    std::replace_if(line.begin(), line.end(), IsControl, ' ');
    if (g_warnings != nullptr)
    {
        g_warnings->push_back(line);
        return;
    }
    std::cerr << "pcsma: warning: " << line << '\n';
}

void
CollectWarnings(std::vector<std::string>* warnings)
{
    g_warnings = warnings;
}

} // namespace pcsma
