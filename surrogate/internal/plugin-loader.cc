// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-error.h"
#include "plugin.h"

#define BOOST_DLL_USE_STD_FS
#include <boost/dll/runtime_symbol_info.hpp>
#include <boost/dll/shared_library.hpp>

#include <cstdlib>

namespace pcsma
{

namespace
{

std::filesystem::path
FindPlugin()
{
    if (const char* path = std::getenv("PCSMA_TORCH_PLUGIN"); path != nullptr && *path != '\0')
    {
        return std::filesystem::absolute(path);
    }
    const auto program = boost::dll::program_location().parent_path();
    const auto library = boost::dll::this_line_location().parent_path();
    for (const auto& folder :
         {program, library, library / "pcsma", program / PCSMA_PLUGIN_FROM_BINDIR})
    {
        auto path = folder / "libpcsma-torch.so";
        if (std::filesystem::exists(path))
        {
            return std::filesystem::absolute(path);
        }
    }
    throw InputError("this needs the LibTorch plugin, libpcsma-torch.so: install libtorch-dev and "
                     "build pcsma again, or set PCSMA_TORCH_PLUGIN to its path");
}

const Plugin&
LoadPlugin()
{
    const auto path = FindPlugin();
    try
    {
        // Never unloaded: its objects, and LibTorch's threads, may outlive any owner here.
        static const auto* const library = new boost::dll::shared_library(path);
        const auto& plugin = library->get<const Plugin>(PLUGIN_SYMBOL);
        if (std::string(plugin.version) != PCSMA_VERSION)
        {
            throw InputError("the LibTorch plugin " + path.string() + " belongs to pcsma " +
                             plugin.version + ", not " PCSMA_VERSION);
        }
        return plugin;
    }
    catch (const std::system_error& error)
    {
        throw InputError("cannot load the LibTorch plugin " + path.string() + ": " + error.what());
    }
}

} // namespace

const Plugin&
GetPlugin()
{
    static const Plugin& plugin = LoadPlugin();
    return plugin;
}

std::vector<EpochReport>
Train(const TrainOptions& options,
      const std::vector<Sample>& training,
      const std::vector<Sample>& validation)
{
    return GetPlugin().train(options, training, validation);
}

} // namespace pcsma
