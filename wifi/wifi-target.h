// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_WIFI_INTERNAL_WIFI_TARGET_H
#define PCSMA_WIFI_INTERNAL_WIFI_TARGET_H

#include "pcsma-target.h"
#include "pcsma-wifi.h"
#include "wifi/internal/access.h"
#include "wifi/internal/radio-settings.h"
#include "wifi/internal/radio-survey.h"
#include "wifi/internal/window-keeper.h"

#include "ns3/net-device-container.h"

namespace ns3
{

/**
 * 802.11 devices as a tuner's target: it watches their data, and turns each p into a fixed
 * contention window of best effort. The other devices on their channels follow them, and are only
 * watched.
 */
class PcsmaWifiTarget : public PcsmaTarget
{
  public:
    static TypeId GetTypeId();

    /**
     * @param isTuned whether a tuner is to set them. If not, they are only watched.
     * @throws pcsma::InputError unless they are 802.11 devices on channels, and free for the tuner
     */
    void SetDevices(const NetDeviceContainer& devices, bool isTuned = true);

    /// Start to watch the devices, and keep other tuners from those that are tuned.
    void Attach();

    /// Whether it is an 802.11 device on a channel.
    static bool Accepts(Ptr<NetDevice> device);

    /// Whether a tuner holds the device.
    static bool HasTuner(const NetDevice& device);

    /// Add the devices on the channels that are not yet known.
    void Discover();

    /// Whether the attribute Tune names powers or OBSS/PD levels.
    bool TunesRadios() const;

    /// The first @p count devices as they are untuned; none, with a warning, if no site can be so.
    std::optional<pcsma::Site> Describe(uint32_t count);

    /// The knobs and their ranges for that site. A knob that it lacks draws a warning.
    pcsma::PlanOptions GetPlanOptions(const pcsma::Site& site);

    /// The powers and levels that go with the next p; a site with no nodes for the devices' own.
    void Propose(pcsma::Site site);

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
        std::optional<RadioSettings> ownRadio{}; ///< while it has the proposed one

        // The latest exchange
        uint32_t txSlots{0};  ///< 0 before the first
        uint32_t rtsSlots{0}; ///< what a collision costs, if it opened with an RTS
        std::size_t mpdus{1}; ///< in its data frame
        Time reservedTo{};    ///< by that RTS

        Time waited{}; ///< since then, with a frame

        bool hasOtherClasses{false}; ///< It has sent voice, video or background.
        bool hasSlept{false};
        Ptr<const Packet> broadcast{}; ///< its latest, until some device hears it

        // Since the last poll
        Time polled{};
        Time backlog{};
        Time lengthChanged{};

        double nWindows{0}; ///< of recent attempts under DCF, as a fading sum
        double windows{0};  ///< in total over those
    };

    bool PollMedium(PcsmaMedium& medium) override;
    PcsmaDeviceReport PollDevice(uint32_t device) override;
    void PollFlows(PcsmaObservation& observation) override;

    void Watch(uint32_t device);

    /// Connect a member to a trace of the device. It is not called once the target is disposed.
    template <typename... Arguments, typename Member>
    void Connect(uint32_t device, ObjectBase& source, const std::string& trace, Member member);

    void OnTransmit(uint32_t device,
                    const WifiPsdu& psdu,
                    const WifiTxVector& vector,
                    double watts);
    void OnReceive(uint32_t device, Ptr<const Packet> packet);
    void OnEnqueue(uint32_t device, Ptr<const WifiMpdu> mpdu);
    void OnAck(uint32_t device, Ptr<const WifiMpdu> mpdu);
    void OnDrop(uint32_t device, Ptr<const WifiMpdu> mpdu);
    void OnQueueLength(uint32_t device, uint32_t before, uint32_t after);
    void OnWindow(uint32_t device, uint32_t window, uint8_t link);

    /// What the device does that the model lacks, so that it is left untouched; or null.
    const char* FindUnmodelled(uint32_t device) const;

    /// Whether the device's window may be set. Warns if it is unmodelled.
    bool IsTunable(uint32_t device);

    /// Give all devices the radios of the last Propose(), if they do not have them yet.
    void SetRadios();

    pcsma::WindowRange GetWindowRange() const;
    uint32_t ToWindow(uint32_t device, double p) const;
    double ToProbability(uint32_t device, double window) const;

    /// The device's slot over GetSlotTime(): 2.4 GHz may have longer ones.
    double GetSlotRatio(uint32_t device) const;

    uint32_t m_minWindow{0};
    uint32_t m_maxWindow{0};
    bool m_isPowerOfTwo{false};
    std::string m_tune;
    pcsma::Knobs m_knobs;
    std::optional<pcsma::Site> m_proposal; ///< until it is in force
    bool m_isDescribed{false};             ///< by a site, at the last attempt

    std::vector<Station> m_stations;
    std::size_t m_nGiven{0}; ///< the first so many are tuned
    RadioSurvey m_survey;
    bool m_hasOtherClasses{false};
    bool m_hasUnicasts{false};
};

} // namespace ns3

#endif // PCSMA_WIFI_INTERNAL_WIFI_TARGET_H
