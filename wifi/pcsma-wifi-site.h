// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_WIFI_SITE_H
#define PCSMA_WIFI_SITE_H

#include "pcsma-site-plan.h"

#include "ns3/net-device-container.h"

namespace ns3
{

/**
 * @ingroup pcsma
 * Describe 802.11 devices as a site, before or during a run. Node i is device i, and the site has
 * no flows yet. It draws from no random stream.
 *
 * A station that has not yet associated belongs to the strongest access point with its SSID on its
 * channel. The standard, the rates, the noise and the thresholds are those of the first device.
 * @param warn takes a line for each thing that the site leaves out; by default std::clog does
 * @throws pcsma::InputError if a site cannot describe them: for a station with no access point
 *         among them, say, or a loss model that is not a fixed function of position
 */
pcsma::Site PcsmaDescribeWifi(const NetDeviceContainer& devices,
                              const pcsma::WarningHandler& warn = {});

/**
 * @ingroup pcsma
 * Give device i the channel, the power, the OBSS/PD level and the window of node i, before the run.
 * @throws pcsma::InputError during a run, for a change of band, or for a level that a device has no
 *         ObssPdAlgorithm to take. It then changes nothing.
 */
void PcsmaApplyWifi(const NetDeviceContainer& devices, const pcsma::Site& site);

/**
 * @ingroup pcsma
 * Describe the devices, plan them and apply the plan, before the run. A knob that they do not have
 * draws one warning, and is left out.
 * @param downlink the Mb/s to plan for to each station, and @p uplink from it
 */
pcsma::SitePlan PcsmaPlanWifi(const NetDeviceContainer& devices,
                              pcsma::PlanOptions options,
                              double downlink = pcsma::SATURATED_LOAD,
                              double uplink = 0);

} // namespace ns3

#endif // PCSMA_WIFI_SITE_H
