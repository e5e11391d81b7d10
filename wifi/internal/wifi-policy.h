// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_WIFI_INTERNAL_WIFI_POLICY_H
#define PCSMA_WIFI_INTERNAL_WIFI_POLICY_H

#include "pcsma-utility-policy.h"

#include <array>
#include <map>

namespace ns3
{

/**
 * A PcsmaUtilityPolicy whose windows must earn their place against plain DCF.
 *
 * The model knows neither doubling, nor aggregates that arrive in part, nor rate control. So this
 * measures the flows under both, and runs the one that could be the better within its noise. Old
 * measurements fade, which gives the loser a new trial: sooner if it lost narrowly.
 */
class PcsmaWifiPolicy : public PcsmaUtilityPolicy
{
  public:
    static TypeId GetTypeId();

    PcsmaDecision Decide(const PcsmaSnapshot& snapshot) override;

  private:
    struct Tally
    {
        double packets{0};
        double slots{0};
    };

    void Record(const PcsmaSnapshot& snapshot);
    bool PrefersDcf(const PcsmaSnapshot& snapshot) const;

    std::map<uint32_t, std::array<Tally, 2>> m_flows; ///< by id: tuned, and under DCF
    bool m_wasDcf{true};                              ///< in the last interval
    bool m_wantsDcf{true};
    uint32_t m_age{0}; ///< the intervals with traffic since that last changed
};

} // namespace ns3

#endif // PCSMA_WIFI_INTERNAL_WIFI_POLICY_H
