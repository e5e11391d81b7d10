// SPDX-License-Identifier: GPL-2.0-only

// Runs the ns-3 suites against an installed ns-3, which comes without a runner of its own.

#include "ns3/test.h"

int
main(int argc, char* argv[])
{
    return ns3::TestRunner::Run(argc, argv);
}
