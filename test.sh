#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Builds and runs the tests:
#
#     ./test.sh [CTEST-OPTION...]
#         GoogleTest, the ns-3 suites, the examples and pytest, with the distribution's ns-3. The
#         build folder is PCSMA_BUILD_DIR, or else build.
#     NS3_DIR=TREE ./test.sh [TEST.PY-OPTION...]
#         The suites and examples that are enabled in that ns-3 tree, through its test.py.
set -euo pipefail

clone=$(cd "$(dirname "$(readlink -f "$0" 2>/dev/null || echo "$0")")" >/dev/null && pwd -P)
# shellcheck source=utils/common.sh
source "$clone/utils/common.sh"

test_in_tree() {
    "$clone/ns3" configure --enable-tests --enable-examples >/dev/null
    cd "$NS3_DIR"
    cmake --build "$(find_cmake_folder .)" -j "$jobs" --target test-runner pcsma-examples
    ./test.py --no-build "$@"
}

test_standalone() {
    local build=${PCSMA_BUILD_DIR:-$clone/build} generator=""
    prepare_tools "${required_packages[@]}" "${test_packages[@]}"
    [[ -f $build/CMakeCache.txt ]] || ! have ninja || generator=-GNinja
    cmake -S "$clone" -B "$build" $generator
    cmake --build "$build" -j "$jobs" --target all tests
    cd "$build"
    ctest -j "$jobs" --output-on-failure --no-tests=error --timeout 600 "$@"
}

if [[ -n ${NS3_DIR:-} ]]; then
    test_in_tree "$@"
else
    test_standalone "$@"
fi
