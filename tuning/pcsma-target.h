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

class PcsmaFlowFinder;
class QueueDiscItem;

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

  private:
    /// Bring @p medium up to date. It starts empty. @return whether it may have changed
    virtual bool PollMedium(PcsmaMedium& medium) = 0;

    /// The device's state, and its backlog since the last call.
    /// Without links, it gets those that the notifications add up to.
    virtual PcsmaDeviceReport PollDevice(uint32_t device) = 0;

    /// Add the flows whose frames are not packets; by default none.
    virtual void PollFlows(PcsmaObservation& observation);

    /// Learn the devices' addresses, and watch the queue discs that have been installed.
    void Survey();

    PcsmaLinkReport& GetLink(uint32_t device, uint32_t receiver);
    void Offer(uint32_t device, const Address& to, const Packet& packet);
    static void OnDiscEnqueue(Ptr<PcsmaTarget> self,
                              uint32_t device,
                              Ptr<const QueueDiscItem> item);
    static void OnDiscRefusal(Ptr<PcsmaTarget> self,
                              uint32_t device,
                              Ptr<const QueueDiscItem> item,
                              const char* reason);
    static void OnDiscDrop(Ptr<PcsmaTarget> self,
                           uint32_t device,
                           Ptr<const QueueDiscItem> item,
                           const char* reason);

    PcsmaObservation m_observation;
    std::optional<Time> m_lastTime;
    std::vector<std::vector<PcsmaLinkReport>> m_links; ///< since the last Observe()
    std::map<Mac48Address, uint32_t> m_indices;
    std::vector<bool> m_hasDisc;
    std::unique_ptr<PcsmaFlowFinder> m_flows;
};

} // namespace ns3

#endif // PCSMA_TARGET_H
