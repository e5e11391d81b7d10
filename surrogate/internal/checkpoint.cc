// SPDX-License-Identifier: GPL-2.0-only

#include "checkpoint.h"

#include "pcsma-atomic-file.h"
#include "pcsma-error.h"

#include <nlohmann/json.hpp>

#include <sstream>

namespace pcsma
{

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(EpochReport,
                                   epoch,
                                   learningRate,
                                   trainLoss,
                                   validationLoss,
                                   validationNmae,
                                   seconds)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(TrainingState, steps, curve)

namespace
{

constexpr const char* PREFIX = "training.";
constexpr const char* PROGRESS = "training.progress";

Checkpoint
Decode(TensorFile file, const std::map<std::string, std::string>& run)
{
    Checkpoint checkpoint{run, FromTensorFile(file), {}, {}};
    try
    {
        nlohmann::json::parse(file.metadata[PROGRESS]).get_to(checkpoint.progress);
    }
    catch (const nlohmann::json::exception&)
    {
        throw InputError("it holds no valid training progress");
    }
    for (const auto& [setting, value] : run)
    {
        if (file.metadata[PREFIX + setting] != value)
        {
            throw InputError("its run differs in " + setting +
                             "; repeat that run's options, or start again without --resume");
        }
    }
    for (auto& [name, tensor] : file.tensors)
    {
        if (name.rfind(PREFIX, 0) == 0)
        {
            checkpoint.state[name.substr(std::strlen(PREFIX))] = std::move(tensor);
        }
    }
    return checkpoint;
}

} // namespace

void
SaveCheckpoint(const Checkpoint& checkpoint, const std::string& path)
{
    TensorFile file = ToTensorFile(checkpoint.best);
    file.metadata[PROGRESS] = nlohmann::json(checkpoint.progress).dump();
    for (const auto& [setting, value] : checkpoint.run)
    {
        file.metadata[PREFIX + setting] = value;
    }
    for (const auto& [name, tensor] : checkpoint.state)
    {
        file.tensors[PREFIX + name] = tensor;
    }
    WriteFile(path, EncodeTensorFile(file));
}

Checkpoint
LoadCheckpoint(const std::string& path, const std::map<std::string, std::string>& run)
{
    try
    {
        return Decode(ReadTensorFile(path), run);
    }
    catch (const InputError& error)
    {
        throw InputError("cannot resume from '" + path + "': " + error.what());
    }
}

void
SaveCurve(const std::vector<EpochReport>& curve, const std::string& path)
{
    std::ostringstream text;
    text << "epoch,learning_rate,train_loss,validation_loss,validation_nmae,seconds\n";
    for (const auto& row : curve)
    {
        text << row.epoch << ',' << row.learningRate << ',' << row.trainLoss << ','
             << row.validationLoss << ',' << row.validationNmae << ',' << row.seconds << '\n';
    }
    WriteFile(path, text.str());
}

} // namespace pcsma
