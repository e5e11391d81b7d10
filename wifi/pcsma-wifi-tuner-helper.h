// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_WIFI_TUNER_HELPER_H
#define PCSMA_WIFI_TUNER_HELPER_H

#include "pcsma-tuner-helper.h"

namespace ns3
{

/**
 * @ingroup pcsma
 * Installs a PcsmaTuner on ns-3's own 802.11 devices, where it sets the contention window of best
 * effort. Link with pcsma::wifi.
 */
class PcsmaWifiTunerHelper : public PcsmaTunerHelper
{
  public:
    PcsmaWifiTunerHelper();

    /// An attribute of ns3::PcsmaWifiTarget: MinWindow, MaxWindow or PowersOfTwo.
    void SetTargetAttribute(const std::string& name, const AttributeValue& value);

    /**
     * Tune the devices from the present time on, whatever their channels. The tuner numbers them in
     * the order given. Other devices on those channels follow: they count, but keep their windows.
     * PcsmaTuner::Stop() gives the old windows back.
     * @throws pcsma::InputError unless each is a WifiNetDevice without a tuner; for bad windows,
     *         weights or minimums; or for a model that cannot be loaded
     */
    Ptr<PcsmaTuner> Install(const NetDeviceContainer& devices) const;

  private:
    ObjectFactory m_targetFactory;
};

} // namespace ns3

#endif // PCSMA_WIFI_TUNER_HELPER_H
