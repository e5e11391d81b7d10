// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_DCF_INTERNAL_AIR_H
#define PCSMA_DCF_INTERNAL_AIR_H

#include "dcf/site-links.h"
#include "dcf/wifi-rates.h"
#include "dcf/wifi-tally.h"
#include "pcsma-generators.h"

namespace pcsma
{

/**
 * The replay's physical layer: the summed power at each node, who is locked on which preamble, and
 * which packets survive. Times are in microseconds, and powers in mW.
 *
 * A channel of 20 * 2^w MHz has w + 1 parts: the primary 20 MHz, and the secondary 20, 40 and 80.
 * A node has an ear on each. A frame costs time in proportion to the ears that it reaches.
 */
class Air
{
  public:
    static constexpr double NEVER = 1e300;
    static constexpr double DETECTION = 4; ///< from a frame's start until others notice it
    static constexpr uint32_t NOBODY = UINT32_MAX;

    enum class Kind : uint8_t
    {
        RTS,
        CTS,
        DATA,
        ACK, ///< or block ack
        BLOCK_ACK_REQUEST,
        BEACON
    };

    struct Frame
    {
        Kind kind{Kind::DATA};
        uint32_t to{NOBODY};
        Decoding decoding{};
        double length{0};
        double until{0}; ///< when its exchange will end
        double preamble{OFDM_PREAMBLE};
        uint32_t packets{1};
        uint32_t width{0}; ///< w, of 20 * 2^w MHz
    };

    /// What a frame's receiver made of it.
    struct Arrival
    {
        uint64_t packets{0}; ///< a bit for each that arrived
        double sinr{0};      ///< at its end, had it been sent in 20 MHz
    };

    /// Beacons are counted in @p tally, which must outlive the object.
    Air(const Site& site, const Gains& gains, uint64_t seed, WifiTally& tally);

    void Start(uint32_t sender, const Frame& frame, double now);
    Arrival End(uint32_t sender, double now);

    /// The listening nodes whose medium the last Start() or End() has changed.
    const std::vector<uint32_t>& GetChanged() const
    {
        return m_changed;
    }

    /// A node listens while it contends.
    void SetListening(uint32_t node, bool isListening);

    /// By its primary channel alone, without NAV.
    bool IsBusy(uint32_t node) const
    {
        const Node& self = m_nodes[node];
        return self.isSending ||
               (!self.isIgnoring && (self.locked != NOBODY || m_ears[node].power >= self.sense));
    }

    /// When its NAV ends.
    double GetReservation(uint32_t node) const
    {
        return m_nodes[node].reservedTo;
    }

    /// When its NAV and its EIFS have both ended.
    double GetDeferral(uint32_t node) const
    {
        return std::max(m_nodes[node].reservedTo, m_nodes[node].deferredTo);
    }

    /// The w of the widest channel whose secondary parts are all idle.
    uint32_t GetIdleWidth(uint32_t node) const;

    /// What @p node would send with now, which is less after it has ignored a frame by OBSS/PD.
    double GetPower(uint32_t node, uint32_t streams, double now) const;

  private:
    static constexpr uint32_t MAX_PARTS = 4; ///< of 160 MHz

    struct Ear
    {
        double power{0};
        double rise{NEVER}; ///< Weak frames change nothing until the power reaches this,
        double fall{-1};    ///< or drops below this.
    };

    struct Node
    {
        uint32_t locked{NOBODY}; ///< the sender of the frame that it is receiving
        bool isAddressed{false}; ///< by that frame
        bool isIgnoring{false};  ///< that frame, by OBSS/PD
        bool isSending{false};
        bool isListening{false};
        bool hasContended{false};
        bool wasBusy{false};
        bool isArmed{false}; ///< some ear of it has a threshold
        uint8_t colour{0};
        uint8_t width{0};
        std::array<bool, MAX_PARTS> isTaken{}; ///< by a frame that it noticed in a secondary part
        uint32_t lowMhz{0};
        uint32_t ap{0};
        double signal{0}; ///< of that frame, in its primary channel
        double worst{0};  ///< the most other power there meanwhile
        double lockedAt{0};
        double reservedTo{0};
        double deferredTo{0};
        double restrictedTo{0};
        double sense{0};
        double level{0}; ///< of OBSS/PD; 0 without it
        double power{0};
        double restricted{0}; ///< the most power after it has ignored a frame
    };

    /// A frame on air, and the harm that it has come to at its receiver.
    struct Flight : Frame
    {
        double start{0};
        double density{0}; ///< the power sent in each 20 MHz
        uint32_t parts{1}; ///< of the channel, that it covers
        double weakest{0}; ///< the least gain at which it is heard
        double hazard{0};  ///< errors in a microsecond, at the present SINR
        double since{0};   ///< when that last changed
        uint64_t lost{0};  ///< a bit for each packet
    };

    /// Fill m_gains.
    void Connect(const Gains& gains, bool hasLeakage);

    /// Add SIGN times the frame's power to each ear. @return the end of those that may have to act
    template <int SIGN>
    const Gain* const* Spread(uint32_t sender);

    void HearStart(uint32_t node, double signal, uint32_t sender);
    void HearEnd(uint32_t node, uint32_t sender);

    /// At a secondary ear, a frame starts, or that of NOBODY ends. Only an idle node notices one.
    void HearBeside(uint32_t ear, uint32_t sender);

    /// Note a change of the medium, and the powers at which the next may come.
    void Refresh(uint32_t node);

    /// Refresh(), unless the node is one of the many that neither contend nor receive.
    void Update(uint32_t node);

    /// The noise and interference in each 20 MHz of the frame that @p node is locked on.
    double GetDisturbance(uint32_t node) const;

    /// The errors in a microsecond of @p frame.
    double GetHazard(const Frame& frame, double signal, double disturbance) const;

    /// Bring the errors of the frame for @p node up to date, and set its hazard anew.
    void Weigh(uint32_t node);
    void Damage(Flight& flight);

    WifiTiming m_timing;
    bool m_isSharp;         ///< one threshold stands in for the error curves
    bool m_followsStandard; ///< in OBSS/PD, where ns-3 departs from it
    bool m_isSeparate;      ///< Site::hasSeparateChannels
    double m_noise;
    double m_weakest;
    double m_detect;
    double m_preambleSinr;
    std::vector<Node> m_nodes;
    std::vector<Flight> m_flights; ///< by sender
    std::vector<Ear> m_ears;       ///< all nodes' first, then all their second, and so on
    Gains m_gains; ///< to each ear, from the frames of each width; laid out likewise
    std::vector<const Gain*> m_alerted;
    std::vector<uint32_t> m_changed;
    Random m_random;
    double m_untilError{1}; ///< the errors that are expected before the next one comes
    WifiTally& m_tally;
    double m_now{0};
};

} // namespace pcsma

#endif // PCSMA_DCF_INTERNAL_AIR_H
