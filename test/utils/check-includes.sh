#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-only
# The include check accepts a sound tree and names each kind of offence.
# shellcheck source=test/support/common.sh
source "$(dirname "$0")/../support/common.sh"

mkdir -p graph solver/internal surrogate/torch model api cli python examples
touch graph/families.h graph/pcsma-graph.h solver/internal/sweep.h api/command.h python/host.h
echo '#include "pcsma-graph.h"' >solver/pcsma-solver.h
echo '#include <torch/torch.h>' >surrogate/torch/plugin.cc
echo '#include "ns3/object.h"' >model/pcsma-channel.h
echo '#include "api/command.h"' >python/core.cc
expect 0 '9 files, 0 ' "$root/utils/check-includes" .

refuses() {
    echo "#include $2" >"$1"
    expect 1 "^$1:1: .*$3" "$root/utils/check-includes" .
    rm "$1"
}
refuses graph/a.cc '"pcsma-solver.h"' 'may not depend on solver'
refuses graph/a.cc '"../solver/internal/sweep.h"' 'may not depend on solver'
refuses solver/a.cc '"ns3/pcsma-channel.h"' 'may not depend on model'
refuses surrogate/a.cc '"ns3/object.h"' 'may not depend on ns-3'
refuses cli/a.cc '"solver/internal/sweep.h"' 'for solver/ alone'
refuses examples/a.cc '"graph/families.h"' 'stand alone'
refuses cli/a.cc '"python/host.h"' 'may not depend on python'
refuses model/a.cc '"api/command.h"' 'may not depend on api'
refuses cli/a.cc '<torch/torch.h>' 'LibTorch'
mkdir solver/exact
refuses solver/exact/a.cc '"solver/internal/sweep.h"' 'for solver/ alone'
refuses solver/pcsma-a.h '"solver/internal/sweep.h"' 'private'
refuses solver/pcsma-a.h '<Eigen/Sparse>' 'standard library'

echo 'struct Layout' | tee graph/a.h >solver/a.h
expect 1 'Layout is defined in graph/a.h too' "$root/utils/check-includes" .
