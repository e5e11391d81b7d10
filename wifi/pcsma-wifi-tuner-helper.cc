// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-wifi-tuner-helper.h"

#include "pcsma-utility-policy.h"
#include "wifi/internal/site-controller.h"

#include "ns3/simulator.h"

namespace ns3
{

/// The default policy. It plans the devices as a site where that serves, and else as its parent
/// does.
class PcsmaWifiPolicy : public PcsmaUtilityPolicy
{
  public:
    static TypeId GetTypeId()
    {
        static const TypeId tid = TypeId("ns3::PcsmaWifiPolicy")
                                      .SetParent<PcsmaUtilityPolicy>()
                                      .SetGroupName("Pcsma")
                                      .AddConstructor<PcsmaWifiPolicy>();
        return tid;
    }

    PcsmaDecision Decide(const PcsmaSnapshot& snapshot) override
    {
        const auto decision = target ? m_controller.Decide(snapshot, *target) : std::nullopt;
        return decision ? *decision : PcsmaUtilityPolicy::Decide(snapshot);
    }

    Ptr<PcsmaWifiTarget> target;

  private:
    SiteController m_controller;
};

NS_OBJECT_ENSURE_REGISTERED(PcsmaWifiPolicy);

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
    if (const auto policy = DynamicCast<PcsmaWifiPolicy>(tuner->GetPolicy()))
    {
        policy->target = target;
    }
    else if (target->TunesRadios())
    {
        throw pcsma::InputError("only ns3::PcsmaWifiPolicy tunes powers and levels");
    }
    target->Attach();

    // A spectrum PHY joins its channel only as the run begins. The first update must come after.
    Simulator::ScheduleNow(&PcsmaWifiTarget::Discover, target);
    tuner->Start();
    return tuner;
}

} // namespace ns3
