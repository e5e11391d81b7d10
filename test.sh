#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Builds and runs the tests:
#
#     ./test.sh [CTEST-OPTION...]   GoogleTest, the ns-3 suites and the examples, with the
#                                   distribution's ns-3, built in PCSMA_BUILD_DIR (default: build)
#     NS3_DIR=TREE ./test.sh        the ns-3 suites and the examples in that tree, by its test.py
set -euo pipefail

clone=$(dirname "$(readlink -f "$0")")
# shellcheck source=utils/common.sh
source "$clone/utils/common.sh"

test_in_tree() {
    local examples=() source status=0
    "$clone/ns3" configure --enable-tests --enable-examples >/dev/null
    for source in "$clone"/examples/*.cc; do
        source=$(basename "$source" .cc)
        # An example is absent when a module that it needs is not enabled.
        if grep -q -- "-${source}[-']" "$NS3_DIR"/.lock-ns3_*; then
            examples+=("$source")
        fi
    done
    "$clone/ns3" build test-runner "${examples[@]}"
    cd "$NS3_DIR"
    ./test.py --no-build --suite 'pcsma-*' "$@" || status=1
    for source in "${examples[@]}"; do
        ./test.py --no-build --example "$source" "$@" || status=1
    done
    return $status
}

test_standalone() {
    local build=${PCSMA_BUILD_DIR:-$clone/build} generator=()
    install_packages "${required_packages[@]}" "${test_packages[@]}"
    [[ -f $build/CMakeCache.txt ]] || generator=(-G Ninja)
    cmake -S "$clone" -B "$build" "${generator[@]}"
    cmake --build "$build" -j "$jobs" --target all tests
    cd "$build"
    ctest -j "$jobs" --output-on-failure --no-tests=error --timeout 600 "$@"
}

if [[ -n ${NS3_DIR:-} ]]; then
    test_in_tree "$@"
else
    test_standalone "$@"
fi
