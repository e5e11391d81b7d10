// SPDX-License-Identifier: GPL-2.0-only

#include "native.h"

#include "pcsma-error.h"

namespace pcsma
{

std::shared_ptr<const Inference>
MakeNativeInference(const Weights& weights, const Kernels& kernels)
{
    switch (weights.design.architecture)
    {
    case Architecture::DGCN:
        return MakePaperInference(weights, kernels);
    case Architecture::EXTENDED:
        return MakeExtendedInference(weights, kernels);
    default:
        throw InputError("the native back end runs only the D-GCN architectures; a " +
                         ToString(weights.design.architecture) + " model needs --backend libtorch");
    }
}

} // namespace pcsma
