// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_TRY_RECORD_H
#define PCSMA_TRY_RECORD_H

#include <cmath>
#include <cstdint>
#include <iomanip>
#include <map>
#include <set>
#include <string>
#include <tuple>

/// @file
/// What passes between `pcsma try` and the library that it loads into a program.

namespace pcsma
{

/// @name The environment of the program
/// @{
constexpr const char* RECORD_VARIABLE = "PCSMA_TRY_RECORD"; ///< the file to append records to
constexpr const char* TUNED_VARIABLE = "PCSMA_TRY_TUNED";   ///< 1 or 0
constexpr const char* STOP_VARIABLE = "PCSMA_TRY_STOP";     ///< seconds, or 0 for no limit

/// @}

/// What one flow did in one simulation.
struct FlowRecord
{
    std::string destination; ///< a node's id, or "broadcast"
    double offered{0};       ///< packets; infinite if the source is saturated
    double delivered{0};
    double payloadBytes{0};
    double delaySeconds{0}; ///< in total
    double firstSeconds{HUGE_VAL};
    double lastSeconds{0};
};

/// One simulation, of which a program may run several.
struct SimulationRecord
{
    /// The source's node, the flow's name, and for a flow without one its destination.
    using Key = std::tuple<uint32_t, std::string, std::string>;

    std::string refusal; ///< why the program cannot be tried, if it cannot
    std::string seed;    ///< ns-3's seed and run
    uint32_t nDevices{0};
    double tunedSeconds{0}; ///< for which a tuner's settings were in force, over all tuners
    double untunedSeconds{0};
    std::string reports; ///< of the tuners, as printed
    std::set<std::string> warnings;
    std::map<Key, FlowRecord> flows;
};

inline std::ostream&
operator<<(std::ostream& stream, const SimulationRecord& record)
{
    stream << std::setprecision(17) << std::quoted(record.refusal) << ' ' << record.seed << ' '
           << record.nDevices << ' ' << record.tunedSeconds << ' ' << record.untunedSeconds << ' '
           << std::quoted(record.reports) << ' ' << record.warnings.size() << ' '
           << record.flows.size() << '\n';
    for (const std::string& warning : record.warnings)
    {
        stream << std::quoted(warning) << '\n';
    }
    for (const auto& [key, flow] : record.flows)
    {
        stream << std::get<0>(key) << ' ' << std::quoted(std::get<1>(key)) << ' '
               << std::quoted(std::get<2>(key)) << ' ' << flow.destination << ' '
               << (std::isinf(flow.offered) ? -1 : flow.offered) << ' ' << flow.delivered << ' '
               << flow.payloadBytes << ' ' << flow.delaySeconds << ' ' << flow.firstSeconds << ' '
               << flow.lastSeconds << '\n';
    }
    return stream;
}

inline std::istream&
operator>>(std::istream& stream, SimulationRecord& record)
{
    record = {};
    std::size_t nWarnings = 0;
    std::size_t nFlows = 0;
    stream >> std::quoted(record.refusal) >> record.seed >> record.nDevices >>
        record.tunedSeconds >> record.untunedSeconds >> std::quoted(record.reports) >> nWarnings >>
        nFlows;
    for (std::string warning; nWarnings > 0 && stream >> std::quoted(warning); --nWarnings)
    {
        record.warnings.insert(warning);
    }
    for (; nFlows > 0 && stream; --nFlows)
    {
        SimulationRecord::Key key;
        stream >> std::get<0>(key) >> std::quoted(std::get<1>(key)) >>
            std::quoted(std::get<2>(key));
        FlowRecord& flow = record.flows[key];
        stream >> flow.destination >> flow.offered >> flow.delivered >> flow.payloadBytes >>
            flow.delaySeconds >> flow.firstSeconds >> flow.lastSeconds;
        flow.offered = flow.offered < 0 ? HUGE_VAL : flow.offered;
    }
    return stream;
}

} // namespace pcsma

#endif // PCSMA_TRY_RECORD_H
