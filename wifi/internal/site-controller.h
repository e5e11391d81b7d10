// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_WIFI_INTERNAL_SITE_CONTROLLER_H
#define PCSMA_WIFI_INTERNAL_SITE_CONTROLLER_H

#include "control/supervisor.h"
#include "wifi/wifi-target.h"

namespace ns3
{

/**
 * The central policy where powers or OBSS/PD levels are tuned, and for the windows of busy cells:
 * PlanSite() proposes, and the supervisor decides. It plans anew when the flows or the losses have
 * clearly changed.
 */
class SiteController
{
  public:
    /// @return none if the planners of control/ are to choose the windows
    std::optional<PcsmaDecision> Decide(const PcsmaSnapshot& snapshot, PcsmaWifiTarget& target);

  private:
    /// The flows of one path, as one. Rates are in packets a slot.
    struct Demand
    {
        double load{0};
        double weight{0};
        double least{0};
        double maxDelay{0};
        double bytes{0};                           ///< of a packet
        pcsma::control::Plan::Forecast forecast{}; ///< once it is planned
    };

    /// By path, which outlasts the guess that stands for a starved flow.
    using Demands = std::map<std::vector<uint32_t>, Demand>;

    /// Where only windows are tuned. Once it has given way to the other planners, that is for good.
    enum Role
    {
        WAITING,
        PLANNING,
        RETIRED
    };

    /// Whether it is to choose the windows now, where nothing else is tuned.
    bool TakesCharge(const PcsmaSnapshot& snapshot, const PcsmaWifiTarget& target);

    static bool AreAlike(const Demands& a, const Demands& b);
    Demands ListDemands(const PcsmaSnapshot& snapshot, const pcsma::Site& site) const;

    /// For the demands of the last update.
    void MakePlan(const PcsmaSnapshot& snapshot, pcsma::Site site, PcsmaWifiTarget& target);

    /// Whether no loss that matters has moved by more than the plan's margin allows.
    bool HasSameLosses(const pcsma::Site& site) const;

    pcsma::control::Supervisor m_supervisor;
    std::vector<double> m_p; ///< of the plan; empty if there is none
    pcsma::Site m_site;      ///< as planned
    Demands m_planned;       ///< for which it was
    Demands m_last;          ///< at the last update
    double m_age{HUGE_VAL};  ///< seconds since the last plan; infinite before any traffic
    Role m_role{WAITING};
};

} // namespace ns3

#endif // PCSMA_WIFI_INTERNAL_SITE_CONTROLLER_H
