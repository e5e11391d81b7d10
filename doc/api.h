// SPDX-License-Identifier: GPL-2.0-only

// For Doxygen alone. ns-3's own configuration reads this file too, as it does all of contrib/.

/**
 * @namespace pcsma
 * @ingroup pcsma
 * The parts that need no ns-3: graphs and their files, the exact solver, the predictor and the
 * optimiser. Start with pcsma::Network, which they all take.
 *
 * A scenario starts with ns3::PcsmaHelper, and tunes with ns3::PcsmaTunerHelper or
 * ns3::PcsmaWifiTunerHelper.
 */
