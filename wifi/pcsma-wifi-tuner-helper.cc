// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-wifi-tuner-helper.h"

#include "wifi/internal/wifi-policy.h"
#include "wifi/wifi-target.h"

#include "ns3/simulator.h"

namespace ns3
{

PcsmaWifiTunerHelper::PcsmaWifiTunerHelper()
{
    m_targetFactory.SetTypeId(PcsmaWifiTarget::GetTypeId());
    SetPolicy(PcsmaWifiPolicy::GetTypeId().GetName());
}

void
PcsmaWifiTunerHelper::SetTargetAttribute(const std::string& name, const AttributeValue& value)
{
    m_targetFactory.Set(name, value);
}

Ptr<PcsmaTuner>
PcsmaWifiTunerHelper::Install(const NetDeviceContainer& devices) const
{
    const auto target = m_targetFactory.Create<PcsmaWifiTarget>();
    target->SetDevices(devices);
    const Ptr<PcsmaTuner> tuner = InstallOn(target);
    target->Attach();

    // A spectrum PHY joins its channel only as the run begins. The first update must come after.
    Simulator::ScheduleNow(&PcsmaWifiTarget::Discover, target);
    tuner->Start();
    return tuner;
}

} // namespace ns3
