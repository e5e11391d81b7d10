// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_WIFI_INTERNAL_RADIO_SETTINGS_H
#define PCSMA_WIFI_INTERNAL_RADIO_SETTINGS_H

#include "pcsma-site-plan.h"

#include "ns3/he-configuration.h"
#include "ns3/net-device-container.h"
#include "ns3/obss-pd-algorithm.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-phy.h"

#include <utility>

namespace ns3
{

constexpr const char* NO_OBSS_PD =
    "the knob obss-pd needs 802.11ax, BSS colours and an ObssPdAlgorithm, so "
    "it is left out";

/// The device's OBSS/PD algorithm, or null.
inline Ptr<ObssPdAlgorithm>
FindObssPd(const WifiNetDevice& device)
{
    return device.GetHeConfiguration() ? device.GetObject<ObssPdAlgorithm>() : nullptr;
}

/// Keep the levels of the devices that have none to set. @return false if that is all of them
inline bool
FitKnobs(const NetDeviceContainer& devices, const pcsma::Site& site, pcsma::PlanOptions& options)
{
    for (uint32_t i = 0; i < devices.GetN(); ++i)
    {
        if (!site.hasColours || !FindObssPd(*StaticCast<WifiNetDevice>(devices.Get(i))))
        {
            options.keptLevels.push_back(i);
        }
    }
    return options.keptLevels.size() < devices.GetN() ||
           !std::exchange(options.knobs.obssPd, false);
}

/// The power and the OBSS/PD level of a device, in dBm.
struct RadioSettings
{
    double powerStart;
    double powerEnd;
    double level;

    static RadioSettings Of(const WifiNetDevice& device)
    {
        const Ptr<ObssPdAlgorithm> algorithm = FindObssPd(device);
        return {device.GetPhy(0)->GetTxPowerStart(),
                device.GetPhy(0)->GetTxPowerEnd(),
                algorithm ? algorithm->GetObssPdLevel() : pcsma::MIN_OBSS_PD_DBM};
    }

    /// These, with the settings of a site's node. All of the PHY's power levels move together.
    RadioSettings With(const pcsma::Site& site, uint32_t node) const
    {
        const double power = site.GetPowerDbm(node);
        return {power, power + (powerEnd - powerStart), site.nodes[node].obssPdDbm};
    }

    void Apply(const WifiNetDevice& device) const
    {
        device.GetPhy(0)->SetTxPowerStart(powerStart);
        device.GetPhy(0)->SetTxPowerEnd(powerEnd);
        if (const Ptr<ObssPdAlgorithm> algorithm = FindObssPd(device))
        {
            algorithm->SetObssPdLevel(level);
        }
    }
};

} // namespace ns3

#endif // PCSMA_WIFI_INTERNAL_RADIO_SETTINGS_H
