// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_BUILTIN_MODELS_H
#define PCSMA_BUILTIN_MODELS_H

#include <string_view>

namespace pcsma
{

/// The bytes of the weights file that ships under this name; empty for any other name.
std::string_view FindBuiltinModel(std::string_view name);

} // namespace pcsma

#endif // PCSMA_BUILTIN_MODELS_H
