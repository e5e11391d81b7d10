// SPDX-License-Identifier: GPL-2.0-only

#include "wifi/internal/window-keeper.h"

#include "wifi/internal/access.h"

#include "ns3/simulator.h"
#include "ns3/string.h"

namespace ns3
{

namespace
{

/// Whether an attribute such as CwMinsForSta makes beacons announce another window than the AP's.
bool
IsOverridden(const WifiMac& accessPoint, const std::string& attribute)
{
    StringValue byClass;
    return accessPoint.GetAttributeFailSafe(attribute, byClass) &&
           byClass.Get().find("BE") != std::string::npos;
}

} // namespace

TypeId
PcsmaWindowKeeper::GetTypeId()
{
    static const TypeId tid =
        TypeId("ns3::PcsmaWindowKeeper").SetParent<Object>().SetGroupName("Pcsma");
    return tid;
}

Ptr<PcsmaWindowKeeper>
PcsmaWindowKeeper::Of(Ptr<WifiNetDevice> device)
{
    if (const auto known = device->GetObject<PcsmaWindowKeeper>())
    {
        return known;
    }
    const auto keeper = CreateObject<PcsmaWindowKeeper>();
    device->AggregateObject(keeper);
    keeper->m_access = GetBestEffort(*device);
    keeper->m_known = keeper->Read();
    if (IsQosStation(*device) && device->GetNPhys() == 1)
    {
        // The trace fires between the beacon's two settings, so the answer must wait for both.
        const auto check = [keeper](auto...) {
            if (keeper->m_access && keeper->Read() != keeper->m_known)
            {
                Simulator::ScheduleNow(&PcsmaWindowKeeper::Defend, keeper);
            }
        };
        Listen<uint32_t, uint8_t>(*keeper->m_access, "CwTrace", check);
        Listen<Mac48Address>(*device->GetMac(), "Assoc", check);
    }
    return keeper;
}

void
PcsmaWindowKeeper::DoDispose()
{
    m_access = nullptr;
    Object::DoDispose();
}

void
PcsmaWindowKeeper::Set(uint32_t window)
{
    if (!m_window)
    {
        m_own = Read();
    }
    m_window = window;
    Write({window, window});
}

void
PcsmaWindowKeeper::Restore()
{
    if (m_window && m_access)
    {
        Write(*m_own);
    }
    m_window.reset();
}

std::optional<uint32_t>
PcsmaWindowKeeper::GetWindow() const
{
    return m_window;
}

PcsmaWindowKeeper::Windows
PcsmaWindowKeeper::Read() const
{
    // Unlike GetMinCw(), these never give the MU EDCA parameters that hold for a while.
    return {m_access->GetMinCws().front(), m_access->GetMaxCws().front()};
}

void
PcsmaWindowKeeper::Write(const Windows& windows)
{
    m_known = windows;
    m_access->SetMaxCws({windows.second});
    m_access->SetMinCws({windows.first});
}

void
PcsmaWindowKeeper::Defend()
{
    if (Read() == m_known)
    {
        return;
    }
    Windows announced = Read();
    const Ptr<WifiNetDevice> accessPoint = FindAccessPoint(*GetObject<WifiNetDevice>());
    if (!accessPoint && !m_window)
    {
        return; // Whose windows these are will be known when the station has associated.
    }
    const auto keeper = accessPoint ? accessPoint->GetObject<PcsmaWindowKeeper>() : nullptr;
    if (keeper && keeper->m_own && (keeper->m_window || announced.first == announced.second))
    {
        // What the beacon would have said without a tuner.
        const WifiMac& mac = *accessPoint->GetMac();
        announced = {IsOverridden(mac, "CwMinsForSta") ? announced.first : keeper->m_own->first,
                     IsOverridden(mac, "CwMaxsForSta") ? announced.second : keeper->m_own->second};
    }
    m_own = announced;
    Write(m_window ? Windows(*m_window, *m_window) : announced);
}

} // namespace ns3
