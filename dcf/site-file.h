// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_DCF_SITE_FILE_H
#define PCSMA_DCF_SITE_FILE_H

#include "io/report.h"
#include "pcsma-site.h"

#include <iosfwd>

namespace pcsma
{

/**
 * ReadSite() for content that need not lie in a file.
 * @param isSure if not, there is no site for a file that is plainly something else
 */
std::optional<Site> FindSite(std::istream& input,
                             const std::string& name,
                             const GraphFileOptions& options,
                             bool isSure);

/// The columns of a site's file, with no blank but for an access point's own, and for plain DCF.
Report ReportSite(const Site& site);

} // namespace pcsma

#endif // PCSMA_DCF_SITE_FILE_H
