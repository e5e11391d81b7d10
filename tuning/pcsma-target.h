// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_TARGET_H
#define PCSMA_TARGET_H

#include "pcsma-observation.h"

#include "ns3/mac48-address.h"
#include "ns3/net-device.h"
#include "ns3/nstime.h"
#include "ns3/object.h"

#include <map>
#include <memory>

namespace ns3
{

class PcsmaFlowMonitor;

/**
 * @ingroup pcsma
 * The devices that a PcsmaTuner measures and sets, numbered from 0. More may join at the end.
 *
 * A subclass describes its medium and devices when asked, and reports packets and attempts as they
 * happen. This class adds them up, and follows packets from hop to hop by their uid. Where a queue
 * disc stands above a device, it counts what is offered there instead. It counts nothing of a
 * device before the first Observe() that sees it.
 */
class PcsmaTarget : public Object
{
  public:
    static TypeId GetTypeId();

    PcsmaTarget();
    ~PcsmaTarget() override;

    virtual uint32_t GetNDevices() const = 0;
    virtual Ptr<NetDevice> GetDevice(uint32_t index) const = 0;
    virtual Time GetSlotTime() const = 0;

    /// Give the device the attempt probability Round(@p p).
    virtual void Apply(uint32_t device, double p) = 0;

    /// The nearest p that the device can take; by default @p p itself.
    virtual double Round(uint32_t device, double p) const;

    /// Let the device contend as it did before the first Apply().
    virtual void Restore(uint32_t device) = 0;

    /// The tuner has stopped. By default the devices keep their p.
    virtual void NotifyStopped();

    /// What has happened since the last call. The next call overwrites it.
    const PcsmaObservation& Observe();

  protected:
    void DoDispose() override;

    /// A packet has come from above, whether or not the queue takes it. It is only read.
    void NotifyOffered(uint32_t device, const Address& to, const Packet& packet);

    /// An offered packet has arrived. It does not matter if the receiver has passed it on already.
    void NotifyDelivered(uint32_t device, const Address& to, const Packet& packet);

    /// An offered packet has been refused or given up.
    void NotifyDropped(uint32_t device, const Address& to, const Packet& packet);

    /// The device has been on air. The figures are those of a PcsmaLinkReport, and are added up.
    void NotifyAttempts(uint32_t device,
                        const Address& to,
                        double attempts,
                        double successes,
                        double airSlots);

    /// The device with that address; PCSMA_BROADCAST for a group or a stranger.
    uint32_t FindDevice(const Address& address) const;

    /// Say what is not modelled. The tuner prints each line once, and keeps it for its report.
    void Warn(const std::string& message);

    /// What the notifications go to. It is for this module's own targets.
    PcsmaFlowMonitor& GetMonitor() const;

  private:
    /// Bring @p medium up to date. It starts empty. @return whether it may have changed
    virtual bool PollMedium(PcsmaMedium& medium) = 0;

    /// The device's state, and its backlog since the last call.
    /// Without links, it gets those that the notifications add up to.
    virtual PcsmaDeviceReport PollDevice(uint32_t device) = 0;

    /// Add the flows whose frames are not packets; by default none.
    virtual void PollFlows(PcsmaObservation& observation);

    PcsmaObservation m_observation;
    std::optional<Time> m_lastTime;
    Ptr<PcsmaFlowMonitor> m_monitor;
};

} // namespace ns3

#endif // PCSMA_TARGET_H
