// SPDX-License-Identifier: GPL-2.0-only

#include "test/ns3/mac-fixture.h"

#include "ns3/boolean.h"
#include "ns3/double.h"

#include <cmath>
#include <utility>

namespace ns3::tests
{

namespace
{

class FunctionCase : public TestCase
{
  public:
    FunctionCase(const char* name, void (*body)())
        : TestCase(name),
          m_body(body)
    {
    }

    static void Fail(const std::string& actual, const std::string& expected, const Site& site)
    {
        m_running->ReportTestFailure(site.text, actual, expected, "", site.file, site.line);
    }

  private:
    void DoRun() override
    {
        m_running = this;
        try
        {
            m_body();
        }
        catch (const std::exception& error)
        {
            Fail(error.what(), "no exception", {"the case", __FILE__, __LINE__});
        }
        Simulator::Destroy();
    }

    static inline FunctionCase* m_running{nullptr};
    void (*m_body)();
};

} // namespace

MacSuite::MacSuite(const char* name,
                   std::initializer_list<std::pair<const char*, void (*)()>> cases)
    : TestSuite(name)
{
    for (const auto& [caseName, body] : cases)
    {
        AddTestCase(new FunctionCase(caseName, body));
    }
}

void
ExpectSame(const std::string& actual, const std::string& expected, const Site& site)
{
    if (actual != expected)
    {
        FunctionCase::Fail(actual, expected, site);
    }
}

void
ExpectNear(double actual, double expected, double tolerance, const Site& site)
{
    if (!(std::abs(actual - expected) <= tolerance))
    {
        FunctionCase::Fail(Show(actual), Show(expected) + " +- " + Show(tolerance), site);
    }
}

void
ExpectRefused(const std::function<void()>& action, const char* cause, const Site& site)
{
    std::string message;
    try
    {
        action();
    }
    catch (const std::exception& error)
    {
        message = error.what();
    }
    if (message.find(cause) == std::string::npos)
    {
        FunctionCase::Fail(message, cause, site);
    }
}

std::string
Show(const PcsmaCounters& counters)
{
    return "slots=" + Show(counters.slots) + " attempts=" + Show(counters.attempts) +
           " successes=" + Show(counters.successes) + " collisions=" + Show(counters.collisions) +
           " air=" + Show(counters.airSlots) + " backlogged=" + Show(counters.backloggedSlots) +
           " delay=" + Show(counters.delaySlots);
}

std::string
Show(const pcsma::Graph& graph)
{
    std::vector<std::string> edges;
    for (const auto& [a, b] : graph.GetEdges())
    {
        edges.push_back(Show(a) + '-' + Show(b));
    }
    return Show(edges);
}

Time
Slots(double count)
{
    return NanoSeconds(std::llround(count * 1e5));
}

void
RunUntil(double slot)
{
    Simulator::Stop(Slots(slot) - Simulator::Now());
    Simulator::Run();
}

Network::Network(const pcsma::Graph& graph, double p, const PcsmaHelper& mac)
    : Network(mac.Install(NodeContainer(graph.GetNNodes()), graph))
{
    SetAll("Probability", DoubleValue(p));
}

Network::Network(const NetDeviceContainer& installed)
    : devices(installed),
      channel(PcsmaHelper::GetChannel(installed))
{
    PcsmaHelper::AssignStreams(devices, 0);
    for (uint32_t i = 0; i < devices.GetN(); ++i)
    {
        nodes.Add(devices.Get(i)->GetNode());
    }
}

Network::~Network()
{
    Simulator::Destroy();
}

Ptr<PcsmaNetDevice>
Network::operator[](uint32_t index) const
{
    return channel->GetPcsmaDevice(index);
}

void
Network::SetAll(const std::string& attribute, const AttributeValue& value) const
{
    for (uint32_t i = 0; i < devices.GetN(); ++i)
    {
        devices.Get(i)->SetAttribute(attribute, value);
    }
}

void
Network::Saturate(const std::vector<double>& p) const
{
    PcsmaHelper::SetProbabilities(devices, p);
    SetAll("Saturated", BooleanValue(true));
}

bool
Network::Send(uint32_t from, uint32_t to, uint32_t size) const
{
    const Ptr<PcsmaNetDevice> sender = (*this)[from];
    return sender->Send(Create<Packet>(size),
                        to == ALL ? sender->GetBroadcast() : (*this)[to]->GetAddress(),
                        PROTOCOL);
}

void
Network::Watch(const std::vector<std::string>& traces)
{
    using Frame = Ptr<const Packet>;
    using Reason = PcsmaNetDevice::DropReason;
    static const std::array REASONS{"oversize", "full", "down", "retries", "unheard"};
    for (uint32_t i = 0; i < channel->GetNDevices(); ++i)
    {
        for (const std::string& trace : traces)
        {
            const Callback<void, Frame> sink([this, i, trace](const Frame&) { Note(i, trace); });
            PCSMA_EXPECT((*this)[i]->TraceConnectWithoutContext(trace, sink));
        }
        const Callback<void, Frame, Reason> sink(
            [this, i](const Frame&, Reason reason) { Note(i, REASONS.at(reason)); });
        PCSMA_EXPECT((*this)[i]->TraceConnectWithoutContext("Drop", sink));
    }
}

std::string
Network::TakeLog()
{
    return Show(std::exchange(m_log, {}));
}

std::vector<PcsmaCounters>
Network::GetCounters() const
{
    std::vector<PcsmaCounters> counters;
    for (uint32_t i = 0; i < channel->GetNDevices(); ++i)
    {
        counters.push_back((*this)[i]->GetCounters());
    }
    return counters;
}

void
Network::Note(uint32_t device, const std::string& what)
{
    const double slot = Simulator::Now().GetDouble() / channel->GetSlotTime().GetDouble();
    m_log.push_back(Show(slot) + ':' + std::to_string(device) + ':' + what);
}

std::vector<std::string>
GetPacketTraces()
{
    std::vector<std::string> names;
    const TypeId type = PcsmaNetDevice::GetTypeId();
    for (std::size_t i = 0; i < type.GetTraceSourceN(); ++i)
    {
        if (type.GetTraceSource(i).callback == "ns3::Packet::TracedCallback")
        {
            names.push_back(type.GetTraceSource(i).name);
        }
    }
    return names;
}

} // namespace ns3::tests
