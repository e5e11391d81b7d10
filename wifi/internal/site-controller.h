// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_WIFI_INTERNAL_SITE_CONTROLLER_H
#define PCSMA_WIFI_INTERNAL_SITE_CONTROLLER_H

#include "control/supervisor.h"
#include "wifi/wifi-target.h"

namespace ns3
{

/**
 * The central policy where powers or OBSS/PD levels are tuned: PlanSite() proposes, and the
 * supervisor decides. It plans anew when the flows or the losses have clearly changed.
 */
class SiteController
{
  public:
    /// @return none if a site cannot describe the devices, so that only windows can be tuned
    std::optional<PcsmaDecision> Decide(const PcsmaSnapshot& snapshot, PcsmaWifiTarget& target);

  private:
    /// The packets in a slot that each flow offers, by its id.
    using Loads = std::map<uint32_t, double>;

    void MakePlan(const PcsmaSnapshot& snapshot,
                  pcsma::Site site,
                  const Loads& loads,
                  PcsmaWifiTarget& target);

    /// Whether no loss that matters has moved by more than the plan's margin allows.
    bool HasSameLosses(const pcsma::Site& site) const;

    pcsma::control::Supervisor m_supervisor;
    pcsma::control::Plan m_plan;
    pcsma::Site m_site;     ///< as planned
    Loads m_planned;        ///< for which it was
    Loads m_last;           ///< at the last update
    double m_age{HUGE_VAL}; ///< seconds since the last plan; infinite before any traffic
};

} // namespace ns3

#endif // PCSMA_WIFI_INTERNAL_SITE_CONTROLLER_H
