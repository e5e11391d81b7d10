// SPDX-License-Identifier: GPL-2.0-only

#include "base/interrupt.h"

#include <utility>

namespace pcsma
{

namespace
{

thread_local InterruptCheck g_check = nullptr;

} // namespace

InterruptCheck
SetInterruptCheck(InterruptCheck check)
{
    return std::exchange(g_check, check);
}

void
CheckInterrupt()
{
    if (g_check != nullptr)
    {
        g_check();
    }
}

} // namespace pcsma
