// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_BASE_INTERRUPT_H
#define PCSMA_BASE_INTERRUPT_H

/// @file
/// Lets a host that must outlive Ctrl-C, such as Python, abandon a long computation.

namespace pcsma
{

/// Returns to let the work go on, and throws to abandon it.
using InterruptCheck = void (*)();

/// Set the calling thread's check, or none, and return the one that it replaces.
InterruptCheck SetInterruptCheck(InterruptCheck check);

/**
 * Run the calling thread's check, if it has one. A loop that can last seconds calls this at least
 * ten times a second, where an exception of any type may pass. Without a check it costs one call.
 */
void CheckInterrupt();

} // namespace pcsma

#endif // PCSMA_BASE_INTERRUPT_H
