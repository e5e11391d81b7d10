// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_WIFI_INTERNAL_WINDOW_KEEPER_H
#define PCSMA_WIFI_INTERNAL_WINDOW_KEEPER_H

#include "ns3/object.h"

#include <optional>

namespace ns3
{

class Txop;
class WifiNetDevice;

/**
 * Holds a device's best-effort contention window against beacons.
 *
 * An access point announces its own windows, and its QoS stations adopt them. So a tuned station
 * would lose its window, and an untuned one would take its tuned access point's. The keeper undoes
 * both in the instant in which they happen. It is aggregated to the device, so tuners share it.
 */
class PcsmaWindowKeeper : public Object
{
  public:
    static TypeId GetTypeId();

    /// The device's keeper, which is made on the first call.
    static Ptr<PcsmaWindowKeeper> Of(Ptr<WifiNetDevice> device);

    bool isClaimed{false}; ///< by a tuner

    /// Fix the window, with no doubling.
    void Set(uint32_t window);

    /// Give back the windows that the device had before Set().
    void Restore();

    /// That of the last Set(), until Restore().
    std::optional<uint32_t> GetWindow() const;

  protected:
    void DoDispose() override;

  private:
    using Windows = std::pair<uint32_t, uint32_t>; ///< least and most

    Windows Read() const;
    void Write(const Windows& windows);
    void Defend();

    Ptr<Txop> m_access;
    std::optional<uint32_t> m_window;
    std::optional<Windows> m_own; ///< before the latest tuning
    Windows m_known;              ///< as last read or written
};

} // namespace ns3

#endif // PCSMA_WIFI_INTERNAL_WINDOW_KEEPER_H
