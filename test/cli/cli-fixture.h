// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_TEST_CLI_FIXTURE_H
#define PCSMA_TEST_CLI_FIXTURE_H

#include "test/support/temporary-folder.h"

#include <gtest/gtest.h>

#include <string>
#include <vector>

namespace pcsma
{

/// What a run of a program left behind.
struct Outcome
{
    int status{0}; ///< the exit status, or 128 plus the signal that ended it
    std::string out;
    std::string err;

    /// The array under @p key in the JSON on stdout. A null reads as NaN.
    std::vector<double> GetNumbers(const std::string& key) const;
    std::vector<std::string> GetStrings(const std::string& key) const;

    /// The value under @p key in the JSON on stdout; "a/b" is the key b of the object a.
    double GetNumber(const std::string& key) const;
    std::string GetString(const std::string& key) const;
};

/// Runs the built program in a folder of the test's own, which Path(), Write() and Read() reach.
class CliFixture : public testing::Test, public test::TemporaryFolder
{
  protected:
    bool Exists(const std::string& name) const;

    /// Run "pcsma ARGUMENTS" through the shell.
    Outcome Pcsma(const std::string& arguments) const;

    /// Run a shell command, in which $PCSMA is the program.
    Outcome Shell(const std::string& command) const;

    /// Expect @p status, nothing on stdout, and one line on stderr that holds @p cause.
    void ExpectRefusal(const std::string& arguments, int status, const std::string& cause) const;
};

} // namespace pcsma

#endif // PCSMA_TEST_CLI_FIXTURE_H
