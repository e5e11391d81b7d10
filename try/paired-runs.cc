// SPDX-License-Identifier: GPL-2.0-only

#include "try/paired-runs.h"

#include "base/text.h"
#include "pcsma-error.h"
#include "pcsma-stats.h"
#include "try/processes.h"

#include "ns3/rng-seed-manager.h"

#include <dlfcn.h>
#include <unistd.h>

#include <cstdlib>
#include <deque>
#include <filesystem>
#include <fstream>

namespace pcsma
{

namespace
{

namespace fs = std::filesystem;

/// A new folder, which goes with the object.
struct ScratchFolder
{
    ScratchFolder()
    {
        std::error_code error;
        path = (fs::temp_directory_path(error) / "pcsma-try-XXXXXX").string();
        if (error || mkdtemp(path.data()) == nullptr)
        {
            throw InputError("cannot make a temporary folder; check TMPDIR");
        }
    }

    ScratchFolder(const ScratchFolder&) = delete;
    ScratchFolder& operator=(const ScratchFolder&) = delete;

    ~ScratchFolder()
    {
        std::error_code ignored;
        fs::remove_all(path, ignored);
    }

    std::string path;
};

template <typename Function>
fs::path
FindLibraryOf(Function* function)
{
    Dl_info found{};
    dladdr(reinterpret_cast<void*>(function), &found);
    return fs::weakly_canonical(found.dli_fname != nullptr ? found.dli_fname : "");
}

/// Two releases of ns-3 in one process would crash it, so this asks the loader what it would load.
void
CheckRelease(const std::string& program, const std::string& log)
{
    const char* const script = R"sh(ldd "$(command -v "$0")")sh";
    RunProcesses({{{"sh", "-c", script, program}, {}, {}, log}}, 1, 0, [](auto, const auto&) {});
    const fs::path ours = FindLibraryOf(&ns3::RngSeedManager::GetRun);
    std::ifstream libraries(log);
    for (std::string line; std::getline(libraries, line);)
    {
        const std::size_t arrow = line.find(" => ");
        const std::string name(Trim(line.substr(0, arrow)));
        if (arrow == std::string::npos || !StartsWith(name, "libns3") ||
            name.find("-core") == std::string::npos)
        {
            continue;
        }
        const std::string place = line.substr(arrow + 4, line.rfind(" (") - arrow - 4);
        if (std::error_code missing; !fs::equivalent(place, ours, missing))
        {
            throw InputError(program + " uses another ns-3 (" + (missing ? name : place) +
                             ") than this pcsma (" + ours.string() +
                             "); for a program in a tree, use ./ns3 try");
        }
    }
}

/// The last lines that a process wrote, joined into one.
std::string
GetLastWords(const std::string& log)
{
    constexpr std::size_t MAX_LINES = 3;
    std::deque<std::string> lines;
    std::ifstream file(log);
    for (std::string line; file >> std::ws && std::getline(file, line);)
    {
        lines.push_back(line);
        if (lines.size() > MAX_LINES)
        {
            lines.pop_front();
        }
    }
    std::string text;
    for (const std::string& line : lines)
    {
        text += (text.empty() ? "; its output ends: " : " | ") + line;
    }
    return text;
}

std::vector<SimulationRecord>
ReadRecords(const std::string& path, const std::string& program)
{
    std::vector<SimulationRecord> records;
    uint32_t nDevices = 0;
    std::ifstream file(path);
    for (SimulationRecord record; file >> record; records.push_back(record))
    {
        if (!record.refusal.empty())
        {
            throw InputError(program + ' ' + record.refusal);
        }
        nDevices += record.nDevices;
    }
    if (records.empty())
    {
        throw InputError(program + " ran no simulation that could be watched: it must be linked "
                                   "dynamically with ns-3, and use its default simulator");
    }
    if (nDevices == 0)
    {
        throw InputError(program + " has no p-CSMA or Wi-Fi devices when its simulation starts");
    }
    return records;
}

} // namespace

std::vector<RunPair>
RunPairs(const PairedRunOptions& options)
{
    const fs::path libraries = FindLibraryOf(&ns3::PcsmaEstimateMean).parent_path();
    if (!fs::exists(libraries / PCSMA_PRELOAD))
    {
        throw InputError((libraries / PCSMA_PRELOAD).string() + " is missing: build pcsma again");
    }
    const ScratchFolder scratch;
    const std::string& program = options.words.at(0);
    CheckRelease(program, scratch.path + "/libraries");

    std::vector<Process> processes;
    for (uint64_t i = 0; i < 2 * options.nRuns; ++i)
    {
        const std::string stem = scratch.path + '/' + std::to_string(i);
        processes.push_back(
            {options.words,
             // LD_PRELOAD cannot hold a path with spaces.
             {{"LD_PRELOAD", PCSMA_PRELOAD ":"},
              {"LD_LIBRARY_PATH", libraries.string() + ':'},
              {"NS_GLOBAL_VALUE", "RngRun=" + std::to_string(options.firstRun + i / 2) + ';'}},
             {{RECORD_VARIABLE, stem + ".record"},
              {TUNED_VARIABLE, std::to_string(i % 2)},
              {STOP_VARIABLE, FormatNumber(options.stopSeconds)}},
             stem + ".log"});
    }

    std::vector<RunPair> pairs(options.nRuns);
    std::string tunedFailure; // It is the tuner's doing only if no untuned run fails as well.
    const auto onEnd = [&](std::size_t i, const std::string& failure) {
        if (failure.empty())
        {
            pairs[i / 2].at(i % 2) = ReadRecords(processes[i].variables[RECORD_VARIABLE], program);
            return;
        }
        const std::string message =
            program + ' ' + failure + (i % 2 == 0 ? " without" : " with") + " the tuner, in run " +
            std::to_string(options.firstRun + i / 2) + GetLastWords(processes[i].log);
        tunedFailure = i % 2 == 1 ? message : throw InputError(message);
    };
    RunProcesses(processes, options.nJobs, options.timeout, onEnd);
    return tunedFailure.empty() ? pairs : throw InputError(tunedFailure);
}

} // namespace pcsma
