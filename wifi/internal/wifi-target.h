// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_WIFI_INTERNAL_WIFI_TARGET_H
#define PCSMA_WIFI_INTERNAL_WIFI_TARGET_H

#include "pcsma-target.h"
#include "pcsma-wifi.h"
#include "wifi/internal/access.h"
#include "wifi/internal/radio-survey.h"
#include "wifi/internal/window-keeper.h"

#include "ns3/net-device-container.h"

#include <set>

namespace ns3
{

/**
 * 802.11 devices as a tuner's target: it watches their best-effort data, and turns each p into a
 * fixed contention window. The other devices on their channels follow them, and are only watched.
 */
class PcsmaWifiTarget : public PcsmaTarget
{
  public:
    static TypeId GetTypeId();

    /// @throws pcsma::InputError unless they are 802.11 devices on channels, and have no tuner
    void SetDevices(const NetDeviceContainer& devices);

    /// Start to watch the devices, and keep other tuners from them.
    void Attach();

    /// Add the devices on the channels that are not yet known.
    void Discover();

    uint32_t GetNDevices() const override;
    Ptr<NetDevice> GetDevice(uint32_t index) const override;
    Time GetSlotTime() const override;
    void Apply(uint32_t device, double p) override;
    double Round(uint32_t device, double p) const override;
    void Restore(uint32_t device) override;
    void NotifyStopped() override;

  protected:
    void DoDispose() override;

  private:
    struct Station
    {
        Ptr<WifiNetDevice> device;
        Ptr<Txop> access{};
        Ptr<PcsmaWindowKeeper> keeper{};

        // The latest exchange
        uint32_t txSlots{0};  ///< 0 before the first
        uint32_t rtsSlots{0}; ///< what a collision costs, if it opened with an RTS
        std::size_t mpdus{1}; ///< in its data frame
        Time reservedTo{};    ///< by that RTS

        uint32_t nWaits{0}; ///< the polls since then that found it waiting

        // Since the last poll
        Time polled{};
        Time backlog{};
        Time lengthChanged{};
        double nWindows{0};
        double windows{0}; ///< in total
    };

    bool PollMedium(PcsmaMedium& medium) override;
    PcsmaDeviceReport PollDevice(uint32_t device) override;
    void PollFlows(PcsmaObservation& observation) override;

    void Watch(uint32_t device);

    /// Connect a member to a trace of the device. It is not called once the target is disposed.
    template <typename... Arguments, typename Member>
    void Connect(uint32_t device, ObjectBase& source, const std::string& trace, Member member);

    void OnTransmit(uint32_t device, const WifiPsdu& psdu, const WifiTxVector& vector);
    void OnEnqueue(uint32_t device, Ptr<const WifiMpdu> mpdu);
    void OnAck(uint32_t device, Ptr<const WifiMpdu> mpdu);
    void OnDrop(uint32_t device, Ptr<const WifiMpdu> mpdu);
    void OnQueueLength(uint32_t device, uint32_t before, uint32_t after);
    void OnWindow(uint32_t device, uint32_t window, uint8_t link);

    /// Whether the device's window may be set. Warns, once for each cause, if it cannot be.
    bool IsTunable(uint32_t device);
    void WarnOnce(const std::string& message);

    uint32_t ToWindow(uint32_t device, double p) const;
    double ToProbability(uint32_t device, double window) const;

    /// The device's slot over GetSlotTime(): 2.4 GHz may have longer ones.
    double GetSlotRatio(uint32_t device) const;

    uint32_t m_minWindow{0};
    uint32_t m_maxWindow{0};
    bool m_isPowerOfTwo{false};

    std::vector<Station> m_stations;
    std::size_t m_nGiven{0}; ///< the first so many are tuned
    RadioSurvey m_survey;
    bool m_hasOtherClasses{false};
    bool m_hasUnicasts{false};
    std::set<std::string> m_warnings; ///< those printed so far
};

} // namespace ns3

#endif // PCSMA_WIFI_INTERNAL_WIFI_TARGET_H
