// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_TEST_FUZZ_H
#define PCSMA_TEST_FUZZ_H

#include "base/text.h"
#include "pcsma-error.h"

#include <algorithm>
#include <cstdio>
#include <cstdlib>

namespace pcsma::test
{

/// Stop the fuzzer, which then saves the input, unless @p holds.
inline void
Require(bool holds, const char* promise)
{
    if (!holds)
    {
        std::fprintf(stderr, "broken: %s\n", promise);
        std::abort();
    }
}

inline void
CheckMessage(const std::string& message)
{
    Require(!message.empty() && message.size() < 1000, "a message is short");
    Require(IsUtf8(message) && std::none_of(message.begin(), message.end(), IsControl),
            "a message is one line of text");
}

/// Run @p read, which may refuse its input only with one of our two errors, in one clean line.
template <typename Read>
void
AllowRefusal(Read read)
{
    try
    {
        read();
    }
    catch (const InputError& error)
    {
        CheckMessage(error.what());
    }
    catch (const LimitError& error)
    {
        CheckMessage(error.what());
    }
}

} // namespace pcsma::test

#endif // PCSMA_TEST_FUZZ_H
