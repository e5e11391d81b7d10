// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_TEST_MAC_FIXTURE_H
#define PCSMA_TEST_MAC_FIXTURE_H

#include "pcsma-generators.h"
#include "pcsma-helper.h"

#include "ns3/simulator.h"
#include "ns3/test.h"

#include <functional>
#include <sstream>
#include <string>
#include <vector>

// Unlike ns-3's own macros, these work in plain functions, evaluate each argument once, and do
// not let a NaN pass for near.

#define PCSMA_EXPECT(condition) PCSMA_EXPECT_EQ(static_cast<bool>(condition), true)

/// Both sides must print alike.
#define PCSMA_EXPECT_EQ(actual, expected)                                                          \
    ExpectSame(Show(actual), Show(expected), {#actual, __FILE__, __LINE__})

#define PCSMA_EXPECT_NEAR(actual, expected, tolerance)                                             \
    ExpectNear(actual, expected, tolerance, {#actual, __FILE__, __LINE__})

/// The statement must throw, with @p cause in the message.
#define PCSMA_EXPECT_REFUSED(statement, cause)                                                     \
    ExpectRefused([&] { statement; }, cause, {#statement, __FILE__, __LINE__})

namespace ns3::tests
{

/// A suite whose cases are functions.
class MacSuite : public TestSuite
{
  public:
    MacSuite(const char* name, std::initializer_list<std::pair<const char*, void (*)()>> cases);
};

/// Where an expectation stands.
struct Site
{
    const char* text;
    const char* file;
    int line;
};

void ExpectSame(const std::string& actual, const std::string& expected, const Site& site);
void ExpectNear(double actual, double expected, double tolerance, const Site& site);
void ExpectRefused(const std::function<void()>& action, const char* cause, const Site& site);

template <typename T>
std::string
Show(const T& value)
{
    std::ostringstream text;
    text.precision(17);
    text << value;
    return text.str();
}

std::string Show(const PcsmaCounters& counters);

/// The edges, as "0-1 1-2".
std::string Show(const pcsma::Graph& graph);

template <typename T>
std::string
Show(const std::vector<T>& values)
{
    std::string text;
    for (const T& value : values)
    {
        text += (text.empty() ? "" : " ") + Show(value);
    }
    return text;
}

/**
 * What a 95% half-width from 20 batches is multiplied by to bound a right result. This is 5.2
 * standard errors, which Student's t with 19 degrees of freedom passes once in 20,000 draws.
 */
constexpr double HALF_WIDTHS = 2.5;

/// @p count slots of the default length.
Time Slots(double count);

/// Run until the clock reads @p slot slots of the default length.
void RunUntil(double slot);

/// A whole simulation with fixed streams, which ends when the object dies.
class Network
{
  public:
    /// Stands for the broadcast address in Send().
    static constexpr uint32_t ALL = UINT32_MAX;

    /// The EtherType of Send().
    static constexpr uint16_t PROTOCOL = 0x88B6;

    /// Idle devices, each with the probability @p p.
    Network(const pcsma::Graph& graph, double p, const PcsmaHelper& mac = {});

    /// Take over the devices of a new simulation.
    explicit Network(const NetDeviceContainer& installed);

    ~Network();

    Network(const Network&) = delete;
    Network& operator=(const Network&) = delete;

    Ptr<PcsmaNetDevice> operator[](uint32_t index) const;

    void SetAll(const std::string& attribute, const AttributeValue& value) const;

    /// Make every device saturated, each with its own probability.
    void Saturate(const std::vector<double>& p) const;

    bool Send(uint32_t from, uint32_t to, uint32_t size = 100) const;

    /// Note every device's packet traces of these names, and its drops.
    void Watch(const std::vector<std::string>& traces);

    /// What was noted since the last call, each as "slot:device:trace" or "slot:device:reason".
    std::string TakeLog();

    std::vector<PcsmaCounters> GetCounters() const;

    NetDeviceContainer devices;
    NodeContainer nodes;
    Ptr<PcsmaChannel> channel;

  private:
    void Note(uint32_t device, const std::string& what);

    std::vector<std::string> m_log;
};

/// The name of every trace source that passes just a packet.
std::vector<std::string> GetPacketTraces();

} // namespace ns3::tests

#endif // PCSMA_TEST_MAC_FIXTURE_H
