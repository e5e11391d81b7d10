// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-position-tracker.h"

#include "pcsma-channel.h"
#include "pcsma-error.h"
#include "pcsma-generators.h"
#include "pcsma-net-device.h"

#include "ns3/constant-position-mobility-model.h"
#include "ns3/double.h"
#include "ns3/log.h"
#include "ns3/node.h"
#include "ns3/pointer.h"
#include "ns3/propagation-loss-model.h"
#include "ns3/simulator.h"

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
                          "The least received power that makes a neighbour, in dBm.",
                          DoubleValue(-82),
                          MakeDoubleAccessor(&PcsmaPositionTracker::m_thresholdDbm),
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
    Subscribe(*channel);
    Simulator::Remove(m_event);
    if (m_mobile)
    {
        m_event = Simulator::Schedule(m_interval, &PcsmaPositionTracker::Update, this);
    }
    channel->SetGraph(MakeGraph());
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
    Simulator::Remove(m_event);
    m_event = Simulator::ScheduleNow(&PcsmaPositionTracker::Update, this);
}

pcsma::Graph
PcsmaPositionTracker::MakeGraph() const
{
    const auto nNodes = static_cast<uint32_t>(m_models.size());
    std::vector<pcsma::Edge> edges;
    const auto consider = [&](uint32_t a, uint32_t b) {
        if (Senses(a, b) || Senses(b, a))
        {
            edges.emplace_back(a, b);
        }
    };

    if (m_range > 0)
    {
        std::vector<pcsma::Position> positions;
        for (const auto& model : m_models)
        {
            const Vector position = model->GetPosition();
            positions.push_back({position.x, position.y, position.z});
        }
        pcsma::Graph inRange = pcsma::MakeFromPositions(std::move(positions), m_range);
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

bool
PcsmaPositionTracker::Senses(uint32_t a, uint32_t b) const
{
    return m_lossModel->CalcRxPower(m_txPowerDbm, m_models[a], m_models[b]) >= m_thresholdDbm;
}

} // namespace ns3
