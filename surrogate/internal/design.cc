// SPDX-License-Identifier: GPL-2.0-only

#include "design.h"

#include "pcsma-error.h"
#include "shapes.h"
#include "solver/predict/corrector.h"

#include <array>
#include <cmath>

namespace pcsma
{

namespace
{

// In the order of their enumerations.
constexpr std::array ARCHITECTURES{"dgcn", "extended", "gcn", "sage", "gin", "gine", "traffic"};
constexpr std::array REACHES{"edges", "triangles", "two-hops", "components"};

template <typename Names>
std::size_t
FindName(const Names& names, const std::string& name, const std::string& what)
{
    std::string list;
    for (std::size_t i = 0; i < names.size(); ++i)
    {
        if (name == names[i])
        {
            return i;
        }
        list += std::string(i > 0 ? ", " : "") + names[i];
    }
    throw InputError("the " + what + " must be one of " + list);
}

/// Collects tensors that start as PyTorch's linear layers do, within 1 / sqrt(inputs).
struct SpecList
{
    void Matrix(const std::string& name, int64_t inputs, int64_t outputs, double gain = 1)
    {
        specs.push_back({name, {inputs, outputs}, gain / std::sqrt(inputs)});
    }

    void Vector(const std::string& name, int64_t size, double bound = 0)
    {
        specs.push_back({name, {size}, bound});
    }

    void Dense(const std::string& name, int64_t inputs, int64_t outputs, double gain = 1)
    {
        Matrix(name + ".weight", inputs, outputs, gain);
        Vector(name + ".bias", outputs, gain / std::sqrt(inputs));
    }

    std::vector<TensorSpec> specs;
};

void
AddLayer(SpecList& list, const Design& design, const std::string& layer, int64_t inputs)
{
    switch (design.architecture)
    {
    case Architecture::EXTENDED:
        list.Dense(layer + "project", WIDTH, extended::PROJECTION, 1.5);
        list.Matrix(layer + "update.weight", WIDTH, WIDTH, 0.3);
        break;
    case Architecture::DGCN:
        list.Dense(layer + "gate", WIDTH, 1);
        [[fallthrough]];
    case Architecture::SAGE:
        list.Dense(layer + "self", inputs, WIDTH);
        list.Matrix(layer + "neighbour.weight", inputs, WIDTH);
        break;
    case Architecture::GCN:
        // Averaging shrinks the signal, so a smaller start fades out over eight layers.
        list.Matrix(layer + "linear.weight", inputs, WIDTH, std::sqrt(6));
        list.Vector(layer + "linear.bias", WIDTH, 0.1);
        break;
    case Architecture::TRAFFIC:
        list.Dense(layer + "linear", inputs, WIDTH, 1.5);
        return;
    case Architecture::GINE:
        design.isPublished ? list.Dense(layer + "edge", 1, inputs)
                           : list.Vector(layer + "edge", inputs, 0.5);
        [[fallthrough]];
    case Architecture::GIN:
        list.Vector(layer + "epsilon", 1);
        list.Dense(layer + "mlp.0", inputs, WIDTH);
        list.Dense(layer + "mlp.1", WIDTH, WIDTH);
        return;
    }
    if (design.isPublished)
    {
        // Else GCN's output starts out constant, and its first steps can drive it to 0 for good.
        const double gain = design.architecture == Architecture::GCN ? std::sqrt(6) : 1;
        list.Dense(layer + "mlp.0", WIDTH, WIDTH, gain);
        list.Dense(layer + "mlp.1", WIDTH, WIDTH, gain);
    }
}

} // namespace

Architecture
ParseArchitecture(const std::string& name)
{
    return static_cast<Architecture>(FindName(ARCHITECTURES, name, "architecture"));
}

std::string
ToString(Architecture architecture)
{
    return ARCHITECTURES.at(static_cast<std::size_t>(architecture));
}

Reach
ParseReach(const std::string& name)
{
    return static_cast<Reach>(FindName(REACHES, name, "reach"));
}

std::string
ToString(Reach reach)
{
    return REACHES.at(static_cast<std::size_t>(reach));
}

bool
IsPublishedForm(const std::string& form)
{
    return FindName(std::array{"equations", "published"}, form, "form") == 1;
}

std::vector<TensorSpec>
ListTensors(const Design& design)
{
    if (design.layers < 1 || design.layers > MAX_LAYERS)
    {
        throw InputError("the number of layers must be from 1 to " + std::to_string(MAX_LAYERS));
    }
    const bool isExtended = design.architecture == Architecture::EXTENDED;
    if (isExtended && !design.txSlotsFeature)
    {
        throw InputError("the extended architecture always takes T as a feature");
    }
    if (!isExtended && design.reach != Reach::EDGES)
    {
        throw InputError("only the extended architecture reaches beyond the edges");
    }

    const bool isTraffic = design.architecture == Architecture::TRAFFIC;
    if (design.isPublished &&
        (isExtended || isTraffic || design.architecture == Architecture::DGCN))
    {
        throw InputError("only the baselines gcn, sage, gin and gine have a published form");
    }
    SpecList list;
    if (isExtended)
    {
        list.Dense("encoder", extended::FEATURES, WIDTH, 3);
    }
    int64_t inputs = isTraffic ? Corrector::N_FEATURES : design.txSlotsFeature ? 2 : 1;
    if (design.HasLinearEncoder())
    {
        list.Dense("encoder", inputs, WIDTH);
        inputs = WIDTH;
    }
    for (uint32_t layer = 0; layer < design.layers; ++layer)
    {
        AddLayer(list, design, LayerPrefix(layer), inputs);
        inputs = WIDTH;
    }
    if (isTraffic)
    {
        list.Dense("head", WIDTH, Corrector::N_CORRECTIONS - (design.statesError ? 0 : 1), 0.05);
        return list.specs;
    }
    list.Dense("head.0", WIDTH, HEAD_WIDTH);
    if (design.reach == Reach::COMPONENTS)
    {
        list.Dense("census.offer", WIDTH, 1, 0.05);
        list.Matrix("census.read.weight", extended::FINDINGS, WIDTH, 0.05);
        list.Dense("head.1", HEAD_WIDTH, extended::OUTPUTS, 0.05);
        return list.specs;
    }
    list.Dense("head.1", HEAD_WIDTH, 1);
    return list.specs;
}

std::string
LayerPrefix(uint32_t layer)
{
    return "layers." + std::to_string(layer) + ".";
}

} // namespace pcsma
