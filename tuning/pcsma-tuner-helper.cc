// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-tuner-helper.h"

#include "helper/devices.h"
#include "pcsma-helper.h"
#include "pcsma-utility-policy.h"

#include <cmath>

namespace ns3
{

namespace
{

/// Done before the tuner is attached, so that a refusal leaves the channel free for another.
void
Check(const std::vector<double>& values, std::size_t nDevices, const std::string& what, double max)
{
    if (!values.empty() && values.size() != nDevices)
    {
        throw pcsma::InputError(std::to_string(values.size()) + " " + what + "s given for " +
                                std::to_string(nDevices) + " devices");
    }
    for (std::size_t i = 0; i < values.size(); ++i)
    {
        if (!std::isfinite(values[i]) || values[i] < 0 || values[i] > max)
        {
            throw pcsma::InputError("the " + what + " of device " + std::to_string(i) +
                                    " is out of range: " + std::to_string(values[i]));
        }
    }
}

} // namespace

PcsmaTunerHelper::PcsmaTunerHelper()
{
    m_tunerFactory.SetTypeId(PcsmaTuner::GetTypeId());
    m_policyFactory.SetTypeId(PcsmaUtilityPolicy::GetTypeId());
}

void
PcsmaTunerHelper::SetAttribute(const std::string& name, const AttributeValue& value)
{
    m_tunerFactory.Set(name, value);
}

void
PcsmaTunerHelper::SetPolicyAttribute(const std::string& name, const AttributeValue& value)
{
    m_policyFactory.Set(name, value);
}

void
PcsmaTunerHelper::SetWeights(std::vector<double> weights)
{
    m_weights = std::move(weights);
}

void
PcsmaTunerHelper::SetMinThroughputs(std::vector<double> minimums)
{
    m_minimums = std::move(minimums);
}

Ptr<PcsmaTuner>
PcsmaTunerHelper::Install(const NetDeviceContainer& devices) const
{
    const Ptr<PcsmaChannel> channel = PcsmaHelper::GetChannel(devices);
    const std::vector<Ptr<PcsmaNetDevice>> tuned = ToPcsmaDevices(devices);
    std::vector<bool> isTuned(channel->GetNDevices());
    for (const Ptr<PcsmaNetDevice>& device : tuned)
    {
        if (device->GetPcsmaChannel() != channel)
        {
            throw pcsma::InputError("the devices of one tuner must be on one channel");
        }
        isTuned[device->GetChannelIndex()] = true;
    }
    const Ptr<PcsmaTuner> tuner = Create(tuned.size());
    tuner->Attach(channel);
    for (std::size_t i = 0; i < tuned.size(); ++i)
    {
        SetGoal(*tuner, tuned[i]->GetChannelIndex(), i);
    }
    for (uint32_t i = 0; i < isTuned.size(); ++i)
    {
        if (!isTuned[i])
        {
            const double p = channel->GetPcsmaDevice(i)->GetProbability();
            tuner->SetBounds(i, p, p);
        }
    }
    tuner->Start();
    return tuner;
}

Ptr<PcsmaTuner>
PcsmaTunerHelper::InstallOn(Ptr<PcsmaTarget> target) const
{
    const uint32_t nDevices = target ? target->GetNDevices() : 0;
    const Ptr<PcsmaTuner> tuner = Create(nDevices);
    tuner->SetTarget(target);
    for (uint32_t i = 0; i < nDevices; ++i)
    {
        SetGoal(*tuner, i, i);
    }
    tuner->Start();
    return tuner;
}

Ptr<PcsmaTuner>
PcsmaTunerHelper::Create(std::size_t nDevices) const
{
    Check(m_weights, nDevices, "weight", HUGE_VAL);
    Check(m_minimums, nDevices, "minimum throughput", 1);
    const auto tuner = m_tunerFactory.Create<PcsmaTuner>();
    tuner->SetPolicy(m_policyFactory.Create<PcsmaPolicy>());
    return tuner;
}

void
PcsmaTunerHelper::SetGoal(PcsmaTuner& tuner, uint32_t device, std::size_t place) const
{
    tuner.SetWeight(device, m_weights.empty() ? 1 : m_weights[place]);
    tuner.SetMinThroughput(device, m_minimums.empty() ? 0 : m_minimums[place]);
}

} // namespace ns3
