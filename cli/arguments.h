// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_CLI_ARGUMENTS_H
#define PCSMA_CLI_ARGUMENTS_H

#include "api/command.h"

namespace pcsma
{

/**
 * Give the options of @p request their values from a command line.
 * @throws InputError for an unknown or repeated option, a missing value or a stray word
 */
void ParseArguments(const std::vector<std::string>& words, Request& request);

/// --format
struct FormatOption : Option
{
    explicit FormatOption(OptionGroup* owner)
        : Option(owner, "--format table|csv|json", "how to print the result", "table")
    {
    }

    Format GetFormat() const
    {
        return static_cast<Format>(GetIndex());
    }
};

} // namespace pcsma

#endif // PCSMA_CLI_ARGUMENTS_H
