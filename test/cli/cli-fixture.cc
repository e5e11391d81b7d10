// SPDX-License-Identifier: GPL-2.0-only

#include "test/cli/cli-fixture.h"

#include <nlohmann/json.hpp>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace pcsma
{

namespace
{

nlohmann::json
Lookup(const std::string& text, const std::string& key)
{
    return nlohmann::json::parse(text).at(nlohmann::json::json_pointer("/" + key));
}

double
ToNumber(const nlohmann::json& value)
{
    return value.is_null() ? std::nan("") : value.get<double>();
}

} // namespace

std::vector<double>
Outcome::GetNumbers(const std::string& key) const
{
    const nlohmann::json values = Lookup(out, key);
    std::vector<double> numbers(values.size());
    std::transform(values.begin(), values.end(), numbers.begin(), ToNumber);
    return numbers;
}

std::vector<std::string>
Outcome::GetStrings(const std::string& key) const
{
    return Lookup(out, key).get<std::vector<std::string>>();
}

double
Outcome::GetNumber(const std::string& key) const
{
    return ToNumber(Lookup(out, key));
}

std::string
Outcome::GetString(const std::string& key) const
{
    return Lookup(out, key).get<std::string>();
}

bool
CliFixture::Exists(const std::string& name) const
{
    return std::filesystem::exists(Path(name));
}

Outcome
CliFixture::Pcsma(const std::string& arguments) const
{
    return Shell("\"$PCSMA\" " + arguments);
}

Outcome
CliFixture::Shell(const std::string& command) const
{
    // The paths go in as parameters, so that the shell never parses them.
    std::array<std::string, 6> words = {
        "sh",
        "-c",
        "cd \"$1\" && export PCSMA=\"$2\" && exec </dev/null >.stdout 2>.stderr\n" + command,
        "sh",
        Path(""),
        PCSMA_BINARY};
    std::array<char*, 7> argv{};
    std::transform(words.begin(), words.end(), argv.begin(), [](auto& w) { return w.data(); });
    pid_t child = 0;
    int status = 0;
    if (posix_spawnp(&child, "sh", nullptr, nullptr, argv.data(), environ) != 0 ||
        waitpid(child, &status, 0) != child)
    {
        throw std::runtime_error("cannot run " + command);
    }
    return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status),
            Read(".stdout"),
            Read(".stderr")};
}

void
CliFixture::ExpectRefusal(const std::string& arguments, int status, const std::string& cause) const
{
    const Outcome outcome = Pcsma(arguments);
    SCOPED_TRACE("pcsma " + arguments + "\n" + outcome.err);
    EXPECT_EQ(outcome.status, status);
    EXPECT_EQ(outcome.out, "");
    EXPECT_EQ(std::count(outcome.err.begin(), outcome.err.end(), '\n'), 1);
    EXPECT_NE(outcome.err.find(cause), std::string::npos) << "expected: " << cause;
}

} // namespace pcsma
