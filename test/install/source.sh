#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-only
# Python's source distribution, which the given Python makes, has all that the build refers to. And
# that build refuses an ns-3 that is too old.
python=$1
# shellcheck source=test/support/common.sh
source "$(dirname "$0")/../support/common.sh"

(cd "$root" && "$python" -B setup.py -q egg_info -e "$work" sdist -d "$work" 2>"$work/log") ||
    fail "$(cat log)"
source=pcsma-$(<"$root/VERSION")
tar xzf "$source.tar.gz"
options=(-S "$source" -DPCSMA_WITH_TORCH=OFF -DPCSMA_WITH_MPI=OFF "-DPython3_EXECUTABLE=$python")
expect 0 'Generating done' cmake "${options[@]}" -B out
expect 0 pcsma-python-core cat out/CMakeFiles/TargetDirectories.txt
test -s "$source/surrogate/models/default.safetensors"

# A tree's name for the library, and a distribution's.
mkdir lib
touch lib/libns3.35-core-default.so lib/libns3-core.so.36
ln -s libns3-core.so.36 lib/libns3-core.so
for old in 35:libns3.35-core-default.so 36:libns3-core.so; do
    expect 1 "needs ns-3.37 or later, not 3.${old%:*}; or pass -DPCSMA_WITH_NS3=OFF" \
        cmake "${options[@]}" -B out "-DPCSMA_NS3_CORE_LIBRARY=$work/lib/${old#*:}"
done
