// SPDX-License-Identifier: GPL-2.0-only

#include "weights.h"

#include "builtin-models.h"
#include "pcsma-atomic-file.h"
#include "pcsma-error.h"
#include "pcsma-generators.h"

#include <charconv>

namespace pcsma
{

namespace
{

constexpr const char* FORMAT = "pcsma-model";
constexpr uint32_t FORMAT_VERSION = 1;

const std::string&
GetText(const TensorFile& file, const std::string& key)
{
    const auto entry = file.metadata.find(key);
    if (entry == file.metadata.end())
    {
        throw InputError("its metadata lacks '" + key + "'");
    }
    return entry->second;
}

uint32_t
GetNumber(const TensorFile& file, const std::string& key)
{
    const std::string& text = GetText(file, key);
    uint32_t value = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    if (error != std::errc() || end != text.data() + text.size())
    {
        throw InputError("its '" + key + "' is not a whole number");
    }
    return value;
}

bool
GetChoice(const TensorFile& file, const std::string& key, const char* yes, const char* no)
{
    const std::string& text = GetText(file, key);
    if (text != yes && text != no)
    {
        throw InputError("its '" + key + "' is neither '" + yes + "' nor '" + no + "'");
    }
    return text == yes;
}

} // namespace

Weights
RandomWeights(const Design& design, uint64_t seed)
{
    Random random(seed);
    Weights weights{design, {}, "", {}};
    for (const auto& spec : ListTensors(design))
    {
        StoredTensor& tensor = weights.tensors[spec.name];
        tensor.shape = spec.shape;
        tensor.values.resize(spec.GetSize());
        for (float& value : tensor.values)
        {
            value = static_cast<float>(random.Uniform(-spec.initialBound, spec.initialBound));
        }
    }
    return weights;
}

TensorFile
ToTensorFile(const Weights& weights)
{
    TensorFile file{{{"format", FORMAT},
                     {"format_version", std::to_string(FORMAT_VERSION)},
                     {"architecture", ToString(weights.design.architecture)},
                     {"layers", std::to_string(weights.design.layers)},
                     {"features", weights.design.txSlotsFeature ? "p,T" : "p"},
                     {"reach", ToString(weights.design.reach)},
                     {"min_T", std::to_string(weights.range.minTxSlots)},
                     {"max_T", std::to_string(weights.range.maxTxSlots)},
                     {"max_degree", std::to_string(weights.range.maxDegree)},
                     {"max_nodes", std::to_string(weights.range.maxNodes)},
                     {"command", weights.command}},
                    weights.tensors};
    if (weights.design.isPublished)
    {
        file.metadata["form"] = "published";
    }
    if (weights.design.statesError)
    {
        file.metadata["error"] = "stated";
    }
    return file;
}

Weights
FromTensorFile(TensorFile file)
{
    if (file.metadata["format"] != FORMAT)
    {
        throw InputError("it holds tensors, but not a pcsma model");
    }
    if (const uint32_t version = GetNumber(file, "format_version"); version != FORMAT_VERSION)
    {
        throw InputError("it has format version " + std::to_string(version) +
                         ", and this pcsma reads version " + std::to_string(FORMAT_VERSION));
    }
    Weights weights{{ParseArchitecture(GetText(file, "architecture")),
                     GetNumber(file, "layers"),
                     GetChoice(file, "features", "p,T", "p"),
                     ParseReach(GetText(file, "reach")),
                     file.metadata.count("form") > 0 && IsPublishedForm(GetText(file, "form")),
                     file.metadata.count("error") > 0},
                    {GetNumber(file, "min_T"),
                     GetNumber(file, "max_T"),
                     GetNumber(file, "max_degree"),
                     GetNumber(file, "max_nodes")},
                    file.metadata["command"],
                    {}};
    for (const auto& spec : ListTensors(weights.design))
    {
        auto tensor = file.tensors.extract(spec.name);
        if (!tensor || tensor.mapped().shape != spec.shape)
        {
            throw InputError("tensor \"" + spec.name + "\" is missing or has the wrong shape");
        }
        weights.tensors.insert(std::move(tensor));
    }
    for (const auto& entry : file.tensors)
    {
        if (entry.first.rfind("training.", 0) != 0)
        {
            throw InputError("it holds more tensors than its architecture and layers call for");
        }
    }
    return weights;
}

Weights
LoadWeights(const std::string& model)
{
    try
    {
        const std::string_view builtin = FindBuiltinModel(model);
        return FromTensorFile(builtin.empty() ? ReadTensorFile(model) : DecodeTensorFile(builtin));
    }
    catch (const InputError& error)
    {
        throw InputError("cannot load the model '" + model + "': " + error.what());
    }
}

void
SaveWeights(const Weights& weights, const std::string& path)
{
    WriteFile(path, EncodeTensorFile(ToTensorFile(weights)));
}

} // namespace pcsma
