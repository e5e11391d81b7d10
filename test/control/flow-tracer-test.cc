// SPDX-License-Identifier: GPL-2.0-only

#include "control/flow-tracer.h"

#include <gmock/gmock.h>

namespace pcsma
{

namespace
{

using testing::ElementsAre;

FlowLabel
MakeUdp(uint8_t from, uint8_t to)
{
    return {FlowKind::DATAGRAMS, 0x0800, 17, 9, {10, 0, 0, from}, {10, 0, 0, to}};
}

/// Send packet @p uid along the path, a millisecond for each hop.
void
Send(FlowTracer& tracer,
     uint64_t uid,
     const std::vector<uint32_t>& path,
     const FlowLabel& label = {},
     double now = 0)
{
    for (std::size_t i = 1; i < path.size(); ++i)
    {
        const FlowTracer::Key key{path[i - 1], path[i], uid};
        tracer.Offer(key, label, 128, now);
        tracer.Admit(key, 100);
        tracer.Deliver(key, now += 1e-3);
    }
}

Observation
Collect(FlowTracer& tracer, double now)
{
    Observation seen;
    seen.seconds = 1;
    seen.slots = 1000;
    tracer.Collect(now, seen);
    return seen;
}

TEST(FlowLabelTest, ReadsTheHeadersOfIp)
{
    // As RFC 791 and 9293 lay them out: from port 49153 to 80, with 12 bytes of options.
    PacketHead head{0x08, 0x00, 0x45, 0, 0, 0,  0, 0, 0, 0,    64, 6, 0,
                    0,    10,   0,    0, 1, 10, 0, 0, 2, 0xc0, 1,  0, 80};
    head[2 + 20 + 12] = 8 << 4;
    EXPECT_EQ(ReadHeaders(head).label.ToString(), "tcp 10.0.0.1 > 10.0.0.2:80");
    EXPECT_EQ(ReadHeaders(head).bytes, 52);

    head[2 + 9] = 17;
    head[2 + 22] = 654 >> 8;
    head[2 + 23] = 654 & 0xff;
    EXPECT_EQ(ReadHeaders(head).label.kind, FlowKind::SIGNALLING);
    head[2 + 7] = 185;
    EXPECT_TRUE(ReadHeaders(head).isLaterFragment);

    EXPECT_EQ(ReadHeaders({0x08, 0x00}).label.kind, FlowKind::OPAQUE);
    PacketHead v6{0x86, 0xdd, 0x60, 0, 0, 0, 0, 0, 58, 64, 0xfe, 0x80};
    v6[2 + 39] = 1;
    v6[2 + 40] = 128;
    EXPECT_EQ(ReadHeaders(v6).label.ToString(), "icmp [fe80::] > [::1]");
}

TEST(FlowTracerTest, FollowsAPathAndCountsItsLosses)
{
    FlowTracer tracer;
    Send(tracer, 1, {0, 1, 2});
    Send(tracer, 2, {0, 1});
    tracer.Offer({1, 2, 2}, {}, 128, 0);
    tracer.Drop({1, 2, 2});
    const FlowReport flow = Collect(tracer, 1).flows.at(0);
    EXPECT_THAT(flow.path, ElementsAre(0, 1, 2));
    EXPECT_EQ(flow.offered, 2);
    EXPECT_EQ(flow.delivered, 1);
    EXPECT_EQ(flow.payloadBytes, 100);
    EXPECT_DOUBLE_EQ(flow.delaySlots, 2);
}

TEST(FlowTracerTest, AnEchoIsAFlowOfItsOwn)
{
    FlowTracer tracer;
    Send(tracer, 1, {0, 1, 0});
    const std::vector<FlowReport> flows = Collect(tracer, 1).flows;
    ASSERT_EQ(flows.size(), 2);
    EXPECT_THAT(flows[1].path, ElementsAre(1, 0));
    EXPECT_EQ(flows[0].delivered + flows[1].delivered, 2);
}

TEST(FlowTracerTest, APacketThatStopsAtARelayIsLostButAtAGateway)
{
    for (const bool isGateway : {false, true})
    {
        FlowTracer tracer;
        tracer.AddGateway(isGateway ? 1 : 7);
        Send(tracer, 1, {2, 1}, MakeUdp(2, 1));
        Send(tracer, 2, {0, 1}, MakeUdp(0, 2));
        const FlowReport flow = Collect(tracer, 1).flows.at(0);
        EXPECT_EQ(flow.offered, 1);
        EXPECT_EQ(flow.delivered, isGateway ? 1 : 0);
    }
}

TEST(FlowTracerTest, AwaitsTheAnswerToARequest)
{
    const FlowLabel request{FlowKind::SIGNALLING, ETHER_TYPE_ARP, 1, 0, {1}, {2}};
    const FlowLabel reply{FlowKind::SIGNALLING, ETHER_TYPE_ARP, 2, 0, {2}, {1}};
    FlowTracer tracer;
    tracer.Offer({0, BROADCAST, 1}, request, 28, 1);
    tracer.Offer({0, BROADCAST, 2}, request, 28, 2);
    EXPECT_EQ(Collect(tracer, 2.5).waitingSeconds, 1.5);
    Send(tracer, 3, {1, 0}, reply, 2.5);
    EXPECT_EQ(Collect(tracer, 3).waitingSeconds, 0);
}

} // namespace

} // namespace pcsma
