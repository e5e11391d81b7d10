// SPDX-License-Identifier: GPL-2.0-only

#include "wifi/internal/radio-survey.h"

#include "base/text.h"
#include "pcsma-radio.h"
#include "pcsma-wifi.h"
#include "wifi/internal/access.h"

#include "ns3/double.h"
#include "ns3/mobility-model.h"
#include "ns3/node.h"
#include "ns3/pointer.h"
#include "ns3/propagation-loss-model.h"
#include "ns3/simulator.h"
#include "ns3/spectrum-channel.h"
#include "ns3/spectrum-wifi-phy.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <tuple>

namespace ns3
{

namespace
{

constexpr double PREAMBLE_DB = 4;      ///< the SINR below which no frame is noticed
constexpr double LINK_MARGIN_DB = 3;   ///< that a link in use is taken to have, at least
constexpr double SMOOTHING = 0.05;     ///< the weight of the newest frame in a running mean
constexpr double MEMORY_SECONDS = 10;  ///< for which a received power is believed
constexpr double WORKING_SECONDS = 2;  ///< for which an ACK proves that a weak link works
constexpr double POWER_STEP_DB = 1.5;  ///< by which a power must move to count as changed
constexpr double NEED_STEP_DB = 4;     ///< likewise a link's need, which rate control moves about
constexpr double NOISE_FIGURE_DB = 7;  ///< ns-3's default, until a frame shows the noise
constexpr uint32_t NOISE_SAMPLES = 16; ///< frames, of which at least one meets no interference
constexpr double HALF_DB = 3;          ///< Of two powers that reach a threshold, one is this near.

/// Move @p held to @p value if they are more than @p step apart, or it is NaN.
double
Hold(double& held, double value, double step)
{
    held = std::abs(value - held) <= step ? held : value;
    return held;
}

/// Whether the model is a function of the positions alone, so that asking it changes nothing.
bool
IsFixed(const PropagationLossModel& model)
{
    return pcsma::IsOneOf(model.GetInstanceTypeId().GetName(),
                          {"ns3::LogDistancePropagationLossModel",
                           "ns3::ThreeLogDistancePropagationLossModel",
                           "ns3::FriisPropagationLossModel",
                           "ns3::TwoRayGroundPropagationLossModel",
                           "ns3::RangePropagationLossModel",
                           "ns3::MatrixPropagationLossModel",
                           "ns3::FixedRssLossModel",
                           "ns3::Cost231PropagationLossModel",
                           "ns3::OkumuraHataPropagationLossModel",
                           "ns3::Kun2600MhzPropagationLossModel",
                           "ns3::ItuR1411LosPropagationLossModel",
                           "ns3::ItuR1411NlosOverRooftopPropagationLossModel"});
}

/// Whether the model leaves the mean power as it is.
bool
IsFading(const PropagationLossModel& model)
{
    return pcsma::IsOneOf(model.GetInstanceTypeId().GetName(),
                          {"ns3::NakagamiPropagationLossModel", "ns3::JakesPropagationLossModel"});
}

/// The fixed models in the chain of @p phy's channel; nothing if more than they shape the power.
std::optional<std::vector<Ptr<PropagationLossModel>>>
FindLossModels(Ptr<WifiPhy> phy)
{
    if (const auto channel = DynamicCast<SpectrumChannel>(phy->GetChannel()))
    {
        if (channel->GetSpectrumPropagationLossModel() ||
            channel->GetPhasedArraySpectrumPropagationLossModel() ||
            StaticCast<SpectrumWifiPhy>(phy)->GetAntenna())
        {
            return std::nullopt;
        }
    }
    PointerValue first;
    phy->GetChannel()->GetAttribute("PropagationLossModel", first);
    std::vector<Ptr<PropagationLossModel>> models;
    for (auto model = first.Get<PropagationLossModel>(); model; model = model->GetNext())
    {
        if (IsFixed(*model))
        {
            models.push_back(model);
        }
        else if (!IsFading(*model))
        {
            return std::nullopt;
        }
    }
    return models;
}

/// What @p model does on its own, without the rest of its chain.
double
ApplyAlone(PropagationLossModel& model, double dbm, Ptr<MobilityModel> a, Ptr<MobilityModel> b)
{
    const Ptr<PropagationLossModel> next = model.GetNext();
    model.SetNext(nullptr);
    dbm = model.CalcRxPower(dbm, a, b);
    model.SetNext(next);
    return dbm;
}

/// The power of 802.11 frames at which @p phy finds the medium busy, or locks on their preamble.
double
GetSenseDbm(const WifiPhy& phy)
{
    PointerValue detection;
    phy.GetAttribute("PreambleDetectionModel", detection);
    DoubleValue preamble(phy.GetRxSensitivity());
    if (const Ptr<Object> model = detection.GetObject())
    {
        preamble.Set(phy.GetCcaSensitivityThreshold());
        model->GetAttributeFailSafe("MinimumRssi", preamble);
    }
    return std::max<double>(
        std::min<double>(
            {preamble.Get(), phy.GetCcaSensitivityThreshold(), phy.GetCcaEdThreshold()}),
        phy.GetRxSensitivity());
}

/// Of a PHY or a frame.
template <typename Wide>
double
GetWidthDb(const Wide& wide)
{
    return 10 * std::log10(wide.GetChannelWidth() / 20.0);
}

bool
ShareSpectrum(const WifiPhy& a, const WifiPhy& b, bool isSpectrum)
{
    if (a.GetChannel() != b.GetChannel())
    {
        return false;
    }
    // Yans knows channels by number alone. DSSS's 22 MHz count as 20, so 1, 5 and 9 stay apart.
    const double apart = std::abs(1.0 * a.GetFrequency() - b.GetFrequency());
    return isSpectrum ? 2 * apart < a.GetChannelWidth() + b.GetChannelWidth() - 4
                      : a.GetChannelNumber() == b.GetChannelNumber();
}

double
GetNeededDb(const WifiTxVector& vector)
{
    const WifiMode mode = vector.GetMode();
    if (mode.GetModulationClass() < WIFI_MOD_CLASS_ERP_OFDM) // DSSS
    {
        return PREAMBLE_DB;
    }
    const double codeRate = 1.0 * mode.GetDataRate(vector) / mode.GetPhyRate(vector);
    const double bitsPerTone = std::log2(mode.GetConstellationSize()) * codeRate;
    return std::max(PREAMBLE_DB, pcsma::GetNeededSinr(bitsPerTone));
}

/// Spectrum PHYs are described per 20 MHz.
void
NoteNoise(std::shared_ptr<std::vector<double>> samples, // NOLINT(performance-*): as it is bound
          bool isSpectrum,
          Ptr<const Packet> /*frame*/,
          uint16_t /*frequency*/,
          WifiTxVector vector, // NOLINT(performance-unnecessary-value-param): as traced
          MpduInfo /*aggregation*/,
          SignalNoiseDbm powers,
          uint16_t /*station*/)
{
    samples->push_back(powers.noise - (isSpectrum ? GetWidthDb(vector) : 0));
}

bool
IsBefore(const pcsma::LinkValue& a, const pcsma::LinkValue& b)
{
    return std::tie(a.from, a.to) < std::tie(b.from, b.to);
}

} // namespace

std::optional<double>
FindLossDb(const WifiNetDevice& from, const WifiNetDevice& to)
{
    const auto models = FindLossModels(to.GetPhy(0));
    if (!models)
    {
        return std::nullopt;
    }
    const double sent = from.GetPhy(0)->GetTxPowerStart();
    double dbm = sent + from.GetPhy(0)->GetTxGain();
    for (const Ptr<PropagationLossModel>& model : *models)
    {
        dbm = ApplyAlone(*model,
                         dbm,
                         from.GetNode()->GetObject<MobilityModel>(),
                         to.GetNode()->GetObject<MobilityModel>());
    }
    return sent - dbm - to.GetPhy(0)->GetRxGain();
}

struct RadioSurvey::Node
{
    struct Heard
    {
        double dbm;
        Time time;
    };

    Ptr<WifiPhy> phy;
    Mac48Address address;
    bool isSpectrum{false};
    std::optional<std::vector<Ptr<PropagationLossModel>>> models{};
    /// By sender; kept only where the models do not tell. The PHY's trace shares it.
    std::shared_ptr<std::map<Mac48Address, Heard>> heard{};
    std::vector<double> heldDbm{}; ///< by sender
    bool hasStarved{false};
    std::optional<double> sentDbm{}; ///< a running mean over its data frames, with its gain

    /// A PHY does not tell its noise figure, but does tell the noise that each frame met.
    std::shared_ptr<std::vector<double>> noiseDbm{std::make_shared<std::vector<double>>()};
    Callback<void, Ptr<const Packet>, uint16_t, WifiTxVector, MpduInfo, SignalNoiseDbm, uint16_t>
        sniffer{};

    /// Look at the channel's models again, and start to measure if they will not do.
    void Refresh();

    /// The dBm in 20 MHz that it receives from @p sender, if any.
    std::optional<double> GetPowerFrom(const Node& sender) const;
};

void
RadioSurvey::Node::Refresh()
{
    if (noiseDbm->size() >= NOISE_SAMPLES && !sniffer.IsNull())
    {
        phy->TraceDisconnectWithoutContext("MonitorSnifferRx", sniffer); // It copies each frame.
        sniffer.Nullify();
        *noiseDbm = {*std::min_element(noiseDbm->begin(), noiseDbm->end())};
    }
    models = FindLossModels(phy);
    if (models || heard)
    {
        return;
    }
    heard = std::make_shared<std::map<Mac48Address, Heard>>();
    const auto note = [all = heard](Ptr<const Packet> frame, const auto& wattsByBand) {
        WifiMacHeader header;
        frame->PeekHeader(header);
        double watts = 0;
        for (const auto& band : wattsByBand)
        {
            watts = std::max<double>(watts, band.second);
        }
        if (!header.IsAck() && !header.IsCts()) // These two do not name their sender.
        {
            const double dbm = 10 * std::log10(watts) + 30;
            Heard& mean = all->try_emplace(header.GetAddr2(), Heard{dbm, Time()}).first->second;
            mean = {mean.dbm + SMOOTHING * (dbm - mean.dbm), Simulator::Now()};
        }
    };
    Listen<Ptr<const Packet>, RxPowerWattPerChannelBand>(*phy, "PhyRxBegin", note);
}

std::optional<double>
RadioSurvey::Node::GetPowerFrom(const Node& sender) const
{
    if (!ShareSpectrum(*sender.phy, *phy, isSpectrum) || phy->IsStateOff() ||
        sender.phy->IsStateOff())
    {
        return std::nullopt;
    }
    // Yans compares a wide frame's whole power with the thresholds.
    const double spread = isSpectrum ? GetWidthDb(*sender.phy) : 0;
    double dbm = sender.sentDbm.value_or(sender.phy->GetTxPowerStart() + sender.phy->GetTxGain());
    if (models)
    {
        const Ptr<MobilityModel> from = sender.phy->GetMobility();
        const Ptr<MobilityModel> to = phy->GetMobility();
        for (std::size_t i = 0; from && to && i < models->size(); ++i)
        {
            dbm = ApplyAlone(*(*models)[i], dbm, from, to);
        }
        dbm += phy->GetRxGain();
    }
    else
    {
        const auto found = heard->find(sender.address);
        const bool isFresh = found != heard->end() &&
                             Simulator::Now() - found->second.time < Seconds(MEMORY_SECONDS);
        dbm = isFresh ? found->second.dbm : -HUGE_VAL;
    }
    // Yans drops what is below the sensitivity, so that it does not even interfere.
    const double least = isSpectrum ? -HUGE_VAL : phy->GetRxSensitivity() + GetWidthDb(*sender.phy);
    return std::isfinite(dbm) && dbm >= least ? std::optional(dbm - spread) : std::nullopt;
}

RadioSurvey::RadioSurvey() = default;
RadioSurvey::~RadioSurvey() = default;

void
RadioSurvey::Add(Ptr<WifiNetDevice> device)
{
    const Ptr<WifiPhy> phy = device->GetPhy(0);
    const bool isSpectrum = static_cast<bool>(DynamicCast<SpectrumWifiPhy>(phy));
    Node& node = m_nodes.emplace_back(Node{phy, device->GetMac()->GetAddress(), isSpectrum});
    node.sniffer = MakeBoundCallback(&NoteNoise, node.noiseDbm, isSpectrum);
    phy->TraceConnectWithoutContext("MonitorSnifferRx", node.sniffer);
}

void
RadioSurvey::Clear()
{
    m_nodes.clear();
    m_needs.clear();
}

void
RadioSurvey::NoteFrame(uint32_t sender, uint32_t receiver, const WifiTxVector& vector, double watts)
{
    Need& need = m_needs[{sender, receiver}];
    need.mean += (GetNeededDb(vector) - need.mean) * std::max(1 / ++need.nFrames, SMOOTHING);
    const double dbm = 10 * std::log10(watts) + 30;
    std::optional<double>& mean = m_nodes[sender].sentDbm;
    mean = mean ? *mean + SMOOTHING * (dbm - *mean) : dbm;
}

void
RadioSurvey::NoteReservation(uint32_t sender, uint32_t receiver)
{
    m_needs[{sender, receiver}].reservedAt = Simulator::Now().GetSeconds();
}

void
RadioSurvey::NoteAck(uint32_t sender, uint32_t receiver)
{
    if (const auto link = m_needs.find({sender, receiver}); link != m_needs.end())
    {
        link->second.ackedAt = Simulator::Now().GetSeconds();
    }
}

bool
RadioSurvey::IsOverlapped(uint32_t node) const
{
    const WifiPhy& phy = *m_nodes[node].phy;
    return m_nodes[node].isSpectrum &&
           std::any_of(m_nodes.begin(), m_nodes.end(), [&phy](const Node& other) {
               return ShareSpectrum(phy, *other.phy, true) &&
                      (phy.GetFrequency() != other.phy->GetFrequency() ||
                       phy.GetChannelWidth() != other.phy->GetChannelWidth());
           });
}

void
RadioSurvey::NoteStarved(uint32_t node)
{
    m_nodes[node].hasStarved = true;
}

std::vector<pcsma::LinkValue>
RadioSurvey::AddReservations(std::vector<pcsma::LinkValue> powers, double senseDbm)
{
    m_hiddenRivals.clear();
    std::sort(powers.begin(), powers.end(), IsBefore);
    std::vector<pcsma::LinkValue> all = powers;
    for (const auto& [link, need] : m_needs)
    {
        const pcsma::LinkValue first{link.second, 0};
        for (auto cts = std::lower_bound(powers.begin(), powers.end(), first, IsBefore);
             Simulator::Now().GetSeconds() < need.reservedAt + WORKING_SECONDS &&
             cts != powers.end() && cts->from == link.second;
             ++cts)
        {
            if (cts->value >= senseDbm && cts->to != link.first)
            {
                const pcsma::LinkValue sensed{link.first, cts->to, senseDbm};
                const auto real = std::equal_range(powers.begin(), powers.end(), sensed, IsBefore);
                if (real.first == real.second || real.first->value < senseDbm)
                {
                    all.push_back(sensed);
                    m_hiddenRivals.insert(cts->to);
                }
            }
        }
    }
    // Of two powers on one link, the greater stays.
    std::sort(all.begin(), all.end(), [](const auto& a, const auto& b) {
        return std::tie(a.from, a.to, b.value) < std::tie(b.from, b.to, a.value);
    });
    all.erase(std::unique(all.begin(), all.end(), std::not_fn(IsBefore)), all.end());
    return all;
}

pcsma::Network
RadioSurvey::Describe()
{
    const auto nNodes = static_cast<uint32_t>(m_nodes.size());
    const Node& first = m_nodes.front();
    pcsma::Network network{pcsma::Graph(nNodes)};
    pcsma::Reception& reception = network.reception;
    reception.senseDbm = GetSenseDbm(*first.phy);
    double noise = HUGE_VAL;
    for (const Node& node : m_nodes)
    {
        for (const double dbm : *node.noiseDbm)
        {
            noise = std::min(noise, dbm);
        }
    }
    const double usual =
        THERMAL_NOISE_DBM + NOISE_FIGURE_DB + (first.isSpectrum ? 0 : GetWidthDb(*first.phy));
    reception.noiseDbm = Hold(m_noiseDbm, std::isfinite(noise) ? noise : usual, POWER_STEP_DB);
    reception.sinrDb = PREAMBLE_DB;
    for (auto& [link, need] : m_needs)
    {
        reception.sinrDb = std::max(reception.sinrDb, Hold(need.held, need.mean, NEED_STEP_DB));
    }

    // The rule has one threshold of each kind. So a receiver's own threshold for sensing shifts all
    // that it hears, and a link at a sturdier rate has a stronger signal.
    std::vector<pcsma::LinkValue> powers;
    for (uint32_t to = 0; to < nNodes; ++to)
    {
        m_nodes[to].Refresh();
        m_nodes[to].heldDbm.resize(nNodes, NAN);
        const double shift = reception.senseDbm - GetSenseDbm(*m_nodes[to].phy);
        for (uint32_t from = 0; from < nNodes; ++from)
        {
            if (const auto dbm =
                    from == to ? std::nullopt : m_nodes[to].GetPowerFrom(m_nodes[from]))
            {
                const double now = std::clamp(*dbm + shift, -200.0, 30.0);
                double power = Hold(m_nodes[to].heldDbm[from], now, POWER_STEP_DB);
                if (m_nodes[to].hasStarved && power > reception.senseDbm - HALF_DB)
                {
                    power = std::max(power, reception.senseDbm);
                }
                powers.push_back({from, to, power});
            }
        }
    }
    pcsma::SetPowers(network, AddReservations(std::move(powers), reception.senseDbm));

    std::vector<pcsma::Edge> edges = network.graph.GetEdges();
    for (const auto& [link, need] : m_needs)
    {
        const pcsma::LinkValue key{link.first, link.second};
        auto power =
            std::lower_bound(reception.powers.begin(), reception.powers.end(), key, IsBefore);
        const bool isListed = power != reception.powers.end() && !IsBefore(key, *power);
        if ((isListed && power->value >= reception.senseDbm) ||
            Simulator::Now().GetSeconds() < need.ackedAt + WORKING_SECONDS)
        {
            power = isListed
                        ? power
                        : reception.powers.insert(power, {key.from, key.to, reception.senseDbm});
            power->value = std::max(power->value + reception.sinrDb - need.held,
                                    reception.noiseDbm + reception.sinrDb + LINK_MARGIN_DB);
            edges.push_back(link);
        }
    }
    network.graph = network.graph.WithEdges(edges);
    return network;
}

} // namespace ns3
