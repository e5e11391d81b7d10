// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_CHANNEL_TARGET_H
#define PCSMA_CHANNEL_TARGET_H

#include "pcsma-channel.h"
#include "pcsma-counters.h"
#include "pcsma-target.h"

namespace ns3
{

/// The devices of a PcsmaChannel, by their index on it.
class PcsmaChannelTarget : public PcsmaTarget
{
  public:
    explicit PcsmaChannelTarget(Ptr<PcsmaChannel> channel);

    uint32_t GetNDevices() const override;
    Ptr<NetDevice> GetDevice(uint32_t index) const override;
    Time GetSlotTime() const override;
    void Apply(uint32_t device, double p) override;
    void Restore(uint32_t device) override;

  protected:
    void DoDispose() override;

  private:
    struct Device
    {
        PcsmaCounters counters;                      ///< at the last poll
        std::map<uint32_t, PcsmaLinkCounters> links; ///< likewise
        uint64_t retryDrops;                         ///< likewise
        std::optional<double> untunedP;              ///< once it has been replaced
    };

    bool PollMedium(PcsmaMedium& medium) override;
    PcsmaDeviceReport PollDevice(uint32_t index) override;
    void PollFlows(PcsmaObservation& observation) override;

    /// A flow that is not made of packets: it lasts the interval, and sends at the channel's rate.
    void AddFrames(PcsmaFlowReport flow, PcsmaObservation& observation) const;

    Ptr<PcsmaChannel> m_channel;
    std::vector<Device> m_devices;
    std::vector<PcsmaTrafficCounters> m_flows; ///< the channel's own, at the last poll
    std::optional<uint64_t> m_graphVersion;
};

} // namespace ns3

#endif // PCSMA_CHANNEL_TARGET_H
