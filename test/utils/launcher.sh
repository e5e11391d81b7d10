#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-only
# The launcher, on a mock tree whose ./ns3 prints its arguments, and with mock package tools.
# shellcheck source=test/support/common.sh
source "$(dirname "$0")/../support/common.sh"

mock() {
    printf '#!/usr/bin/env bash\n%s\n' "$2" >"$1"
    chmod +x "$1"
}

mkdir -p bin tree/src/core
export PATH=$work/bin:$PATH XDG_CACHE_HOME=$work/cache NS3_DIR=$work/tree
# shellcheck disable=SC2016
{
    mock bin/dpkg-query 'for p in "${@:4}"; do [[ $p == "${ABSENT:-}" ]] || echo "installed $p"; done'
    mock bin/apt-get 'echo "apt-get $*"; exit "${APT_STATUS:-0}"'
    mock bin/sudo '"${@:2}"'
    mock bin/cmake 'echo "CLICOLOR=${CLICOLOR:-} cmake $*"'
    mock tree/ns3 'case $1 in
        configure) [[ -z ${INTERRUPT:-} ]] && mkdir -p cmake-cache ;;
        --dry-run) echo "cd cmake-cache; cmake --build . -j 1 --target demo ; cd .." ;;
        *) printf "[%s]" "$@"; exit "${STATUS:-0}" ;;
    esac'
}

expect 2 'is not an ns-3 tree' env NS3_DIR="$work/bin" "$root/ns3" build

# A first run that fails half-way does not spoil the second.
expect 2 'could not be configured' env INTERRUPT=1 "$root/ns3" show profile
expect 0 'configuring' "$root/ns3" show profile
[[ tree/contrib/pcsma -ef $root ]] || fail "the clone is not mounted"
[[ $("$root/ns3" show profile 2>&1) == '[show][profile]' ]] || fail "the third run did more"

# Arguments arrive whole, the program runs here, and its status comes back.
expect 3 "\[--cwd\]\[$work\]\[demo --a=1\]" env STATUS=3 "$root/ns3" run 'demo --a=1'
expect 0 '-j 7 --target demo$' env CMAKE_BUILD_PARALLEL_LEVEL=7 "$root/ns3" run demo

# CMake sees what it would see under ns-3's own ./ns3.
expect 0 '^CLICOLOR=1 cmake --build' env -u CLICOLOR "$root/ns3" run demo

expect 0 'apt-get install .* libnlopt-dev$' env ABSENT=libnlopt-dev "$root/ns3" show profile
expect 2 'as root with: apt-get install g\+\+$' env ABSENT=g++ APT_STATUS=1 "$root/ns3" show profile

# Somebody's own copy of the module is never replaced.
rm tree/contrib/pcsma
mkdir tree/contrib/pcsma
expect 2 'another copy' "$root/ns3" show profile
