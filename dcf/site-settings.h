// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_DCF_SITE_SETTINGS_H
#define PCSMA_DCF_SITE_SETTINGS_H

#include "pcsma-site.h"

/// @file
/// The two columns of a site's file whose cells are lists, such as "exponent=3.5 guard=3200".

namespace pcsma
{

using NodeNames = std::map<std::string, uint32_t>;

/// What holds for all of @p site, where that is not the default.
std::string FormatSettings(const Site& site);

/// @throws InputError for a setting that is unknown, or whose value is not of its kind
void ReadSettings(const std::string& cell, Site& site);

/// For each node, the dB that are lost on the way to each other that Site::losses lists.
std::vector<std::string> FormatLosses(const Site& site, const std::vector<std::string>& names);

/// @throws InputError for an unknown node, or a loss that is no number
void ReadLosses(const std::string& cell, uint32_t from, const NodeNames& names, Site& site);

} // namespace pcsma

#endif // PCSMA_DCF_SITE_SETTINGS_H
