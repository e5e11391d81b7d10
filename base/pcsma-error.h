// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_ERROR_H
#define PCSMA_ERROR_H

#include <stdexcept>

namespace pcsma
{

/// Bad input. The message is one line that names the cause. Programs exit with status 2.
class InputError : public std::runtime_error
{
  public:
    using std::runtime_error::runtime_error;
};

/// Valid input that is past a limit, or infeasible. Programs exit with status 3.
class LimitError : public std::runtime_error
{
  public:
    using std::runtime_error::runtime_error;
};

} // namespace pcsma

#endif // PCSMA_ERROR_H
