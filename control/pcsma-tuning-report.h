// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_TUNING_REPORT_H
#define PCSMA_TUNING_REPORT_H

#include "pcsma-observation.h"

#include <iosfwd>
#include <map>

namespace pcsma
{

/// What a tuner has done, and what it measured meanwhile.
struct TuningReport
{
    /// One flow, over the updates in which it offered or delivered anything.
    struct Totals
    {
        double seconds{0};
        double offered{0}; ///< packets; infinite for a saturated source
        double delivered{0};
        double payloadBytes{0};
        double delaySeconds{0}; ///< in total over those delivered
    };

    /// The flows between two devices. They may have met other traffic tuned than untuned.
    struct Pair
    {
        Totals untuned;
        Totals tuned;
    };

    /// A change of course.
    struct Event
    {
        double seconds{0}; ///< on the simulator's clock
        std::string reason;
    };

    /// A flow's minimum or maximum delay, beside what was measured while the flow was active.
    struct Goal
    {
        Edge flow;
        std::string quantity; ///< "throughput", "delay_ms", or a percentile such as "p95_delay_ms"
        bool isMinimum{false};
        double limit{0};    ///< A minimum is lowered to what the flow offered.
        double measured{0}; ///< since the goal was set
        double lately{0};   ///< over the last third to half of that time, and at most 40 s
        bool isMet{false};  ///< lately, to within 10%

        std::string DescribeMiss() const;
    };

    double untunedSeconds{0};
    double tunedSeconds{0};
    std::map<Edge, Pair> flows; ///< by source and destination, which may be BROADCAST
    std::vector<Goal> goals;
    std::vector<Event> events;
    std::vector<std::string> warnings;

    /// Count one more interval.
    void Add(const Observation& observation, bool wasTuned);

    /// The times, tables of the flows and their goals, the events and the warnings.
    void Print(std::ostream& stream) const;
};

std::ostream& operator<<(std::ostream& stream, const TuningReport& report);

} // namespace pcsma

namespace ns3
{

using PcsmaTunerReport = pcsma::TuningReport;

} // namespace ns3

#endif // PCSMA_TUNING_REPORT_H
