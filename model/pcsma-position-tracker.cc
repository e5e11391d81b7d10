// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-position-tracker.h"

#include "pcsma-channel.h"
#include "pcsma-error.h"
#include "pcsma-generators.h"
#include "pcsma-net-device.h"
#include "pcsma-radio.h"

#include "ns3/constant-position-mobility-model.h"
#include "ns3/double.h"
#include "ns3/log.h"
#include "ns3/node.h"
#include "ns3/pointer.h"
#include "ns3/propagation-loss-model.h"
#include "ns3/simulator.h"

#include <cmath>

namespace ns3
{

NS_LOG_COMPONENT_DEFINE("PcsmaPositionTracker");
NS_OBJECT_ENSURE_REGISTERED(PcsmaPositionTracker);

TypeId
PcsmaPositionTracker::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::PcsmaPositionTracker")
            .SetParent<Object>()
            .SetGroupName("Pcsma")
            .AddConstructor<PcsmaPositionTracker>()
            .AddAttribute("Range",
                          "The greatest distance between neighbours, in metres. With 0, the "
                          "PropagationLossModel alone decides, and is asked about every pair.",
                          DoubleValue(0),
                          MakeDoubleAccessor(&PcsmaPositionTracker::m_range),
                          MakeDoubleChecker<double>(0))
            .AddAttribute("PropagationLossModel",
                          "The model, if any, that gives the received power.",
                          PointerValue(),
                          MakePointerAccessor(&PcsmaPositionTracker::m_lossModel),
                          MakePointerChecker<PropagationLossModel>())
            .AddAttribute("TxPower",
                          "Every node's transmit power, in dBm.",
                          DoubleValue(16),
                          MakeDoubleAccessor(&PcsmaPositionTracker::m_txPowerDbm),
                          MakeDoubleChecker<double>())
            .AddAttribute("CarrierSenseThreshold",
                          "The least received power that makes a neighbour, in dBm. Under the Sinr "
                          "rule, the least summed power that makes a node defer.",
                          DoubleValue(-82),
                          MakeDoubleAccessor(&PcsmaPositionTracker::m_thresholdDbm),
                          MakeDoubleChecker<double>())
            .AddAttribute("NoisePower",
                          "The noise at every receiver under the Sinr rule, in dBm.",
                          DoubleValue(pcsma::Reception{}.noiseDbm),
                          MakeDoubleAccessor(&PcsmaPositionTracker::m_noiseDbm),
                          MakeDoubleChecker<double>())
            .AddAttribute("SinrThreshold",
                          "The ratio that a frame must keep under the Sinr rule, in dB.",
                          DoubleValue(pcsma::Reception{}.sinrDb),
                          MakeDoubleAccessor(&PcsmaPositionTracker::m_sinrDb),
                          MakeDoubleChecker<double>())
            .AddAttribute("UpdateInterval",
                          "The time between updates, unless all positions are constant.",
                          TimeValue(MilliSeconds(100)),
                          MakeTimeAccessor(&PcsmaPositionTracker::m_interval),
                          MakeTimeChecker(TimeStep(1)));
    return tid;
}

PcsmaPositionTracker::PcsmaPositionTracker() = default;

PcsmaPositionTracker::~PcsmaPositionTracker() = default;

void
PcsmaPositionTracker::DoDispose()
{
    m_event.Cancel();
    for (const auto& model : m_models)
    {
        model->TraceDisconnectWithoutContext(
            "CourseChange",
            MakeCallback(&PcsmaPositionTracker::OnCourseChange, this));
    }
    m_models.clear();
    m_lossModel = nullptr;
    Object::DoDispose();
}

void
PcsmaPositionTracker::Track(Ptr<PcsmaChannel> channel)
{
    channel->AggregateObject(this);
    Update();
}

void
PcsmaPositionTracker::Update()
{
    NS_LOG_FUNCTION(this);
    const auto channel = GetObject<PcsmaChannel>();
    if (!channel)
    {
        throw std::logic_error("Update() needs Track() first");
    }
    if (m_range == 0 && !m_lossModel)
    {
        throw pcsma::InputError("a graph from positions needs a Range or a PropagationLossModel");
    }
    const bool sinr = channel->GetReceptionRule() == PcsmaChannel::SINR;
    if (sinr && !m_lossModel)
    {
        throw pcsma::InputError("the Sinr rule needs a PropagationLossModel");
    }
    Subscribe(*channel);
    m_event.Cancel();
    if (m_mobile)
    {
        m_event = Simulator::Schedule(m_interval, &PcsmaPositionTracker::Update, this);
    }
    if (sinr)
    {
        SetPowers(*channel);
    }
    else
    {
        channel->SetGraph(MakeGraph());
    }
}

void
PcsmaPositionTracker::Subscribe(const PcsmaChannel& channel)
{
    while (m_models.size() < channel.GetNDevices())
    {
        const Ptr<Node> node = channel.GetDevice(m_models.size())->GetNode();
        const auto model = node->GetObject<MobilityModel>();
        if (!model)
        {
            throw pcsma::InputError("node " + std::to_string(node->GetId()) +
                                    " has no MobilityModel: install mobility before the devices");
        }
        m_models.push_back(model);
        if (DynamicCast<ConstantPositionMobilityModel>(model))
        {
            model->TraceConnectWithoutContext(
                "CourseChange",
                MakeCallback(&PcsmaPositionTracker::OnCourseChange, this));
        }
        else
        {
            m_mobile = true;
        }
    }
}

void
PcsmaPositionTracker::OnCourseChange(Ptr<const MobilityModel> /* model */)
{
    // One update serves all the nodes that are moved at this instant.
    m_event.Cancel();
    m_event = Simulator::ScheduleNow(&PcsmaPositionTracker::Update, this);
}

std::vector<pcsma::Position>
PcsmaPositionTracker::GetPositions() const
{
    std::vector<pcsma::Position> positions;
    for (const auto& model : m_models)
    {
        const Vector position = model->GetPosition();
        positions.push_back({position.x, position.y, position.z});
    }
    return positions;
}

pcsma::Graph
PcsmaPositionTracker::MakeGraph() const
{
    const auto nNodes = static_cast<uint32_t>(m_models.size());
    std::vector<pcsma::Edge> edges;
    const auto consider = [&](uint32_t a, uint32_t b) {
        if (GetPower(a, b) >= m_thresholdDbm || GetPower(b, a) >= m_thresholdDbm)
        {
            edges.emplace_back(a, b);
        }
    };

    if (m_range > 0)
    {
        pcsma::Graph inRange = pcsma::MakeFromPositions(GetPositions(), m_range);
        if (!m_lossModel)
        {
            return inRange;
        }
        for (const auto& [a, b] : inRange.GetEdges())
        {
            consider(a, b);
        }
    }
    else
    {
        for (uint32_t a = 0; a < nNodes; ++a)
        {
            for (uint32_t b = a + 1; b < nNodes; ++b)
            {
                consider(a, b);
            }
        }
    }
    return pcsma::Graph(nNodes, edges);
}

void
PcsmaPositionTracker::SetPowers(PcsmaChannel& channel) const
{
    pcsma::Network network{pcsma::Graph(static_cast<uint32_t>(m_models.size()))};
    network.graph.SetPositions(GetPositions());
    pcsma::Reception& reception = network.reception;
    reception.senseDbm = m_thresholdDbm;
    reception.noiseDbm = m_noiseDbm;
    reception.sinrDb = m_sinrDb;
    reception.losses = channel.GetReception().losses;
    pcsma::SamplePowers(network, [this](uint32_t from, uint32_t to) {
        const bool beyond = m_range > 0 && m_models[from]->GetDistanceFrom(m_models[to]) > m_range;
        return beyond ? -HUGE_VAL : GetPower(from, to);
    });
    channel.SetReception(std::move(reception));
    channel.SetGraph(network.graph);
}

double
PcsmaPositionTracker::GetPower(uint32_t from, uint32_t to) const
{
    return m_lossModel->CalcRxPower(m_txPowerDbm, m_models[from], m_models[to]);
}

} // namespace ns3
