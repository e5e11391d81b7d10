// SPDX-License-Identifier: GPL-2.0-only

#include "engine/internal/reception.h"

#include <algorithm>
#include <cmath>

namespace pcsma
{

namespace
{

/// The weakest power that can matter, in units. A sum is exact up to 87 dB above it.
constexpr double RESOLUTION = 0x1p24;

/// A stronger power counts as this, 300 dB up, so that it fits in a float.
constexpr double MAX_UNITS = 1e37;

/// Rounding must not fail a power that meets a threshold exactly, as whole dBm often do.
constexpr double LENIENCY = 1 - 1e-6;

double
FromDb(double db)
{
    return std::exp(db * (M_LN10 / 10));
}

} // namespace

void
Receivers::AddNode()
{
    m_cleanFrom.emplace_back();
    if (GetRule() == Reception::SINR)
    {
        m_radios.emplace_back();
        m_power.emplace_back();
        m_sending.emplace_back();
    }
}

void
Receivers::Describe(Reception description, const std::vector<uint32_t>& senders)
{
    m_description = std::move(description);
    m_losses.assign(m_description.losses.empty() ? 0 : m_cleanFrom.size(), {});
    for (const LinkValue& loss : m_description.losses)
    {
        m_losses[loss.from].push_back({loss.to, static_cast<float>(loss.value)});
    }
    for (std::vector<Link>& losses : m_losses)
    {
        std::stable_sort(losses.begin(), losses.end(), [](const Link& a, const Link& b) {
            return a.receiver < b.receiver;
        });
    }

    std::vector<Radio> before;
    before.swap(m_radios);
    m_followed.clear();
    if (GetRule() != Reception::SINR)
    {
        return;
    }
    SetPowers();
    for (uint32_t sender : senders)
    {
        Open(sender);
        std::vector<Reader>& readers = m_radios[sender].readers;
        const auto wasLost = [&](const Reader& reader) {
            return !before.empty() && !IsIn(before[sender].readers, reader.receiver);
        };
        readers.erase(std::remove_if(readers.begin(), readers.end(), wasLost), readers.end());
        Raise(sender);
    }
    PruneAll();
}

void
Receivers::SetPowers()
{
    const std::size_t nNodes = m_cleanFrom.size();
    m_radios.resize(nNodes);
    m_power.assign(nNodes, 0);
    m_sending.assign(nNodes, 0);

    const double weakestDbm = std::min(m_description.noiseDbm + std::min(m_description.sinrDb, 0.0),
                                       m_description.senseDbm);
    const auto toUnits = [weakestDbm](double dbm) { return RESOLUTION * FromDb(dbm - weakestDbm); };
    const double noise = toUnits(m_description.noiseDbm);
    const double ratio = FromDb(m_description.sinrDb) * LENIENCY;
    m_sensePower = toUnits(m_description.senseDbm) * LENIENCY;

    std::vector<std::size_t> counts(nNodes);
    for (const LinkValue& power : m_description.powers)
    {
        ++counts[power.from];
    }
    for (const LinkValue& power : m_description.powers)
    {
        Radio& radio = m_radios[power.from];
        const auto signal =
            static_cast<float>(std::rint(std::min(toUnits(power.value), MAX_UNITS)));
        radio.powers.reserve(counts[power.from]);
        radio.powers.push_back({power.to, signal});
        if (signal / ratio >= noise)
        {
            radio.inRange.push_back({power.to, signal, signal + (signal / ratio - noise)});
        }
    }
}

void
Receivers::Open(uint32_t sender)
{
    Radio& radio = m_radios[sender];
    radio.readers.resize(radio.inRange.size());
    std::size_t nReaders = 0;
    for (const Reader& reader : radio.inRange)
    {
        radio.readers[nReaders] = reader;
        nReaders += static_cast<int>(m_power[reader.receiver] + reader.signal <= reader.limit) &
                    static_cast<int>(m_sending[reader.receiver] == 0);
    }
    radio.readers.resize(nReaders);
    if (!radio.followed)
    {
        radio.followed = true;
        m_followed.push_back(sender);
    }
}

void
Receivers::Raise(uint32_t sender)
{
    m_sending[sender] = 1;
    for (const Link& power : m_radios[sender].powers)
    {
        m_power[power.receiver] += power.value;
    }
}

void
Receivers::Lower(uint32_t sender)
{
    m_sending[sender] = 0;
    for (const Link& power : m_radios[sender].powers)
    {
        m_power[power.receiver] -= power.value;
    }
}

const std::vector<uint32_t>&
Receivers::Prune(uint32_t sender)
{
    m_pruned.clear();
    std::vector<Reader>& readers = m_radios[sender].readers;
    for (std::size_t i = readers.size(); i-- > 0;)
    {
        const uint32_t receiver = readers[i].receiver;
        if (m_power[receiver] > readers[i].limit || m_sending[receiver] != 0)
        {
            m_pruned.push_back(receiver);
            readers[i] = readers.back();
            readers.pop_back();
        }
    }
    return m_pruned;
}

void
Receivers::PruneAll()
{
    for (std::size_t i = m_followed.size(); i-- > 0;)
    {
        const uint32_t sender = m_followed[i];
        if (m_sending[sender] != 0 && !m_radios[sender].readers.empty())
        {
            Prune(sender);
            continue;
        }
        m_radios[sender].followed = false;
        m_followed[i] = m_followed.back();
        m_followed.pop_back();
    }
}

double
Receivers::Find(const std::vector<Link>& links, uint32_t receiver)
{
    const auto link = std::partition_point(links.begin(), links.end(), [=](const Link& other) {
        return other.receiver < receiver;
    });
    return link != links.end() && link->receiver == receiver ? link->value : 0;
}

bool
Receivers::IsIn(const std::vector<Reader>& readers, uint32_t receiver)
{
    return std::any_of(readers.begin(), readers.end(), [receiver](const Reader& reader) {
        return reader.receiver == receiver;
    });
}

} // namespace pcsma
