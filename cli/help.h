// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_CLI_HELP_H
#define PCSMA_CLI_HELP_H

#include "api/command.h"

namespace pcsma
{

/// The text of "pcsma --help", with @p commands in the order given.
std::string FormatOverview(const std::vector<Command>& commands);

/// The text of "pcsma COMMAND --help".
std::string FormatHelp(const Command& command, const Request& request);

} // namespace pcsma

#endif // PCSMA_CLI_HELP_H
