// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_CLI_LABELLING_OPTIONS_H
#define PCSMA_CLI_LABELLING_OPTIONS_H

#include "api/option.h"
#include "pcsma-dataset.h"

#ifdef PCSMA_HAVE_NS3
#include "pcsma-labeller.h"
#endif

/// @file
/// What generate and reproduce share.

namespace pcsma
{

/// The longest simulation behind one label.
constexpr uint64_t MAX_LABEL_SLOTS = 1000000000000;

/// --workers
inline CountOption
DeclareWorkers(OptionGroup* owner)
{
    return {owner,
            "--workers N",
            "the processes that share the work; by default one per core",
            {1, 1000}};
}

/// The MAC as a labeller; an empty one in a build without ns-3.
inline Labeller
GetMacLabeller([[maybe_unused]] uint64_t slots)
{
#ifdef PCSMA_HAVE_NS3
    return ns3::PcsmaMakeLabeller(slots);
#else
    return {};
#endif
}

} // namespace pcsma

#endif // PCSMA_CLI_LABELLING_OPTIONS_H
