#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-only
# Installs the given build folder, moves the prefix, and uses it away from the clone.
build=$(readlink -f "$1")
# shellcheck source=test/support/common.sh
source "$(dirname "$0")/../support/common.sh"
unset PCSMA_TORCH_PLUGIN LD_LIBRARY_PATH

cmake --install "$build" --prefix "$work/first" >/dev/null
mv first prefix
pcsma=$work/prefix/bin/pcsma

# Prints the libraries that a command loads.
loaded() {
    LD_DEBUG=libs "$@" 2>&1 | sed -n 's/.*calling init: //p'
}

# Two neighbours at p = 1/2 and T = 1: each succeeds in a quarter of the slots.
echo 'a b' >pair.edges
network=(pair.edges -p 0.5 -T 1 --format csv)
near_quarter='^a,.*,0\.2[3-6]'
expect 0 '^a,.*,0\.25' "$pcsma" solve "${network[@]}"
expect 0 "$near_quarter" "$pcsma" predict "${network[@]}"
loaded "$pcsma" solve "${network[@]}" >libraries
expect 0 "^$work/prefix/.*libpcsma-solver" cat libraries
grep -F "$build" libraries && fail "the installed program uses the build folder"
grep libtorch libraries && fail "solve loads LibTorch"

if [[ ${HAVE_TORCH:-} ]]; then
    expect 0 "$near_quarter" "$pcsma" predict "${network[@]}" --backend libtorch
    expect 0 "^$work/prefix/.*libpcsma-torch" loaded "$pcsma" predict "${network[@]}" --backend libtorch
    expect 0 '^a,' "$pcsma" predict pair.edges -p 0.5 -T 5 --format csv --backend libtorch \
        --model prefix/share/pcsma/baselines/gin.safetensors
fi

cp -r "$root/test/install/consumer" .
cmake -S consumer -B outside -DCMAKE_PREFIX_PATH="$work/prefix" >/dev/null
cmake --build outside >/dev/null
expect 0 '^0\.25 0\.2[3-6]' outside/solve

if [[ ${HAVE_NS3:-} ]]; then
    expect 0 "$near_quarter" "$pcsma" simulate "${network[@]}"
    expect 0 '^2 devices' outside/scenario
fi
if [[ ${HAVE_WIFI:-} ]]; then
    expect 0 '^2 Wi-Fi devices' outside/wifi
fi
