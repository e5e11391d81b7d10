// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_WIFI_INTERNAL_RADIO_SURVEY_H
#define PCSMA_WIFI_INTERNAL_RADIO_SURVEY_H

#include "pcsma-network.h"

#include "ns3/ptr.h"

#include <cmath>
#include <map>
#include <set>

namespace ns3
{

class WifiNetDevice;
class WifiTxVector;

/// The mean loss between two devices on one channel object, with their gains, if its models tell.
std::optional<double> FindLossDb(const WifiNetDevice& from, const WifiNetDevice& to);

/**
 * Finds who hears whom among 802.11 devices, without a draw from any random stream.
 *
 * It asks those of a channel's loss models that are known to be fixed functions, and leaves out
 * fast fading. Where a channel has any other model, or a PHY an antenna, it uses the powers at
 * which frames have really been received instead.
 *
 * A figure keeps its value until it has moved clearly, since a tuner cannot compare measurements
 * from before and after a change of the medium.
 */
class RadioSurvey
{
  public:
    RadioSurvey();
    ~RadioSurvey();

    /// The next node.
    void Add(Ptr<WifiNetDevice> device);

    /// Forget all nodes.
    void Clear();

    /// Note the power of a data frame, and its rate, which settles the SINR that its link needs.
    void NoteFrame(uint32_t sender, uint32_t receiver, const WifiTxVector& vector, double watts);

    /// The link's exchanges open with an RTS, so that all who hear the receiver's CTS defer to it.
    void NoteReservation(uint32_t sender, uint32_t receiver);

    /// Whether, at the last Describe(), the node deferred to a sender only by its receiver's CTS.
    bool HasHiddenRival(uint32_t node) const
    {
        return m_hiddenRivals.count(node) > 0;
    }

    /// The link works, however weak it seems.
    void NoteAck(uint32_t sender, uint32_t receiver);

    /// Whether some node's channel overlaps this one's, without being the same.
    bool IsOverlapped(uint32_t node) const;

    /**
     * Take the node to sense each power that is within half of its threshold. Two such senders that
     * never pause shut it out together, which the model's smooth sum of weak powers underrates.
     */
    void NoteStarved(uint32_t node);

    /// The graph and the SINR rule as they are now. A link in use is an edge while it works.
    pcsma::Network Describe();

  private:
    struct Node;

    /// The SINR in dB that a link's frames need.
    struct Need
    {
        double nFrames{0};
        double mean{0};
        double held{NAN};
        double ackedAt{-HUGE_VAL}; ///< seconds, as is the next
        double reservedAt{-HUGE_VAL};
    };

    /// The powers, with which each node also senses the senders whose receivers' CTS it hears.
    std::vector<pcsma::LinkValue> AddReservations(std::vector<pcsma::LinkValue> powers,
                                                  double senseDbm);

    std::vector<Node> m_nodes;
    std::set<uint32_t> m_hiddenRivals;
    double m_noiseDbm{NAN};
    std::map<pcsma::Edge, Need> m_needs; ///< by sender and receiver
};

} // namespace ns3

#endif // PCSMA_WIFI_INTERNAL_RADIO_SURVEY_H
