// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_POSITION_TRACKER_H
#define PCSMA_POSITION_TRACKER_H

#include "pcsma-graph.h"

#include "ns3/event-id.h"
#include "ns3/nstime.h"
#include "ns3/object.h"

#include <vector>

namespace ns3
{

class MobilityModel;
class PcsmaChannel;
class PropagationLossModel;

/**
 * @ingroup pcsma
 * Derives a channel's graph from its nodes' positions, and keeps it up to date.
 *
 * Two nodes are neighbours when they are within Range and, if there is a PropagationLossModel,
 * either one receives the other at CarrierSenseThreshold or above. Each update replaces all edges.
 * Under the Sinr rule it sets the received powers too, and neighbours are those that can decode
 * each other.
 */
class PcsmaPositionTracker : public Object
{
  public:
    static TypeId GetTypeId();

    PcsmaPositionTracker();
    ~PcsmaPositionTracker() override;

    /**
     * Set the channel's graph now, and follow the nodes from here on. The tracker is aggregated
     * to the channel.
     * @throws pcsma::InputError as Update() does
     */
    void Track(Ptr<PcsmaChannel> channel);

    /**
     * Set the graph from the positions now. Call it after attaching a device or changing an
     * attribute, which the tracker does not notice.
     * @throws pcsma::InputError if a node has no MobilityModel, or there is neither a Range nor a
     * PropagationLossModel
     */
    void Update();

  protected:
    void DoDispose() override;

  private:
    /// Listen to the devices that were attached since the last call.
    void Subscribe(const PcsmaChannel& channel);

    void OnCourseChange(Ptr<const MobilityModel> model);
    std::vector<pcsma::Position> GetPositions() const;
    pcsma::Graph MakeGraph() const;
    void SetPowers(PcsmaChannel& channel) const;

    /// In dBm.
    double GetPower(uint32_t from, uint32_t to) const;

    double m_range{0};
    Ptr<PropagationLossModel> m_lossModel;
    double m_txPowerDbm{0};
    double m_thresholdDbm{0};
    double m_noiseDbm{0};
    double m_sinrDb{0};
    Time m_interval;
    std::vector<Ptr<MobilityModel>> m_models; ///< by channel index
    bool m_mobile{false};                     ///< whether any node can move without notice
    EventId m_event;
};

} // namespace ns3

#endif // PCSMA_POSITION_TRACKER_H
