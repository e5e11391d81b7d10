// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_HELPER_DEVICES_H
#define PCSMA_HELPER_DEVICES_H

#include "pcsma-error.h"
#include "pcsma-net-device.h"

#include "ns3/net-device-container.h"

#include <vector>

namespace ns3
{

/// @throws pcsma::InputError unless each is a PcsmaNetDevice on a channel
inline std::vector<Ptr<PcsmaNetDevice>>
ToPcsmaDevices(const NetDeviceContainer& devices)
{
    std::vector<Ptr<PcsmaNetDevice>> result;
    for (uint32_t i = 0; i < devices.GetN(); ++i)
    {
        result.push_back(DynamicCast<PcsmaNetDevice>(devices.Get(i)));
        if (!result.back() || !result.back()->GetChannel())
        {
            throw pcsma::InputError("device " + std::to_string(i) +
                                    " is not a PcsmaNetDevice on a channel");
        }
    }
    return result;
}

} // namespace ns3

#endif // PCSMA_HELPER_DEVICES_H
