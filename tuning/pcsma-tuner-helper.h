// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_TUNER_HELPER_H
#define PCSMA_TUNER_HELPER_H

#include "pcsma-tuner.h"

#include "ns3/net-device-container.h"
#include "ns3/object-factory.h"

namespace ns3
{

/**
 * @ingroup pcsma
 * Installs a PcsmaTuner, with a PcsmaUtilityPolicy unless another is chosen.
 */
class PcsmaTunerHelper
{
  public:
    PcsmaTunerHelper();

    /// An attribute of the PcsmaTuner.
    void SetAttribute(const std::string& name, const AttributeValue& value);

    /// The type of the PcsmaPolicy, followed by pairs of attribute name and value.
    template <typename... Attributes>
    void SetPolicy(const std::string& type, Attributes&&... attributes)
    {
        m_policyFactory = ObjectFactory(type, std::forward<Attributes>(attributes)...);
    }

    void SetPolicyAttribute(const std::string& name, const AttributeValue& value);

    /// One per device that is given to Install(), in that order.
    void SetWeights(std::vector<double> weights);

    /// One per device that is given to Install(), in that order.
    void SetMinThroughputs(std::vector<double> minimums);

    /**
     * Tune the devices, and any that join their channel later, from the present time on. The
     * channel's other devices are pinned at their present p.
     * @throws pcsma::InputError unless they are on one channel, which has no tuner yet; for bad
     *         weights or minimums; or for a model that cannot be loaded
     */
    Ptr<PcsmaTuner> Install(const NetDeviceContainer& devices) const;

    /// Likewise, for all the devices of any target. Weights and minimums are by its indices.
    Ptr<PcsmaTuner> InstallOn(Ptr<PcsmaTarget> target) const;

  private:
    /// A tuner and its policy, once the weights and minimums are found to suit @p nDevices.
    Ptr<PcsmaTuner> Create(std::size_t nDevices) const;

    /// Give @p device the weight and minimum at @p place.
    void SetGoal(PcsmaTuner& tuner, uint32_t device, std::size_t place) const;

    ObjectFactory m_tunerFactory;
    ObjectFactory m_policyFactory;
    std::vector<double> m_weights;
    std::vector<double> m_minimums;
};

} // namespace ns3

#endif // PCSMA_TUNER_HELPER_H
