#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-only
# The launcher, on a mock tree whose ./ns3 prints its arguments, and with mock package tools. The
# argument, if any, is the bash that runs it.
shell=${1:-$BASH}
# shellcheck source=test/support/common.sh
source "$(dirname "$0")/../support/common.sh"

mock() {
    rm -f "$1"
    printf '#!%s\n%s\n' "$BASH" "$2" >"$1"
    chmod +x "$1"
}

# A copy of the scripts, with a build folder of its own, in a folder whose name has a space.
make_clone() {
    mkdir -p "$1"/{build,out/release,examples,model}
    cp -R "$root/ns3" "$root/utils" "$root"/{CMakeLists.txt,VERSION} "$1"
    touch "$1"/{build,out/release}/CMakeCache.txt
}
clone="$work/my clone"
make_clone "$clone"

launch() {
    PATH=$work/bin "$shell" "$clone/ns3" "$@"
}

# with NAME=VALUE COMMAND...
with() (
    export "${1?}"
    "${@:2}"
)

# Only these tools are at hand, so a use of flock, nproc or readlink -f would show.
mkdir -p bin tree/src/{core,wifi,aodv/helper} tree/scratch
for tool in cat cksum cut dirname env find getconf grep ln mkdir mv rm rmdir sed sort touch; do
    ln -s "$(command -v "$tool")" bin/
done
ln -s "$(python3 -c 'import sys; print(sys.executable)')" bin/python3
touch tree/src/wifi/CMakeLists.txt tree/src/aodv/helper/aodv-helper.h
export XDG_CACHE_HOME=$work/cache NS3_DIR=$work/tree
unset CXX CMAKE_BUILD_PARALLEL_LEVEL CLICOLOR
# shellcheck disable=SC2016
{
    mock bin/dpkg-query 'for p in "${@:4}"; do [[ $p == "${ABSENT:-}" ]] || echo "installed $p"; done'
    mock bin/apt-get 'echo "apt-get $*"; exit "${APT_STATUS:-0}"'
    mock bin/sudo '"${@:2}"'
    mock bin/cmake 'echo "CLICOLOR=${CLICOLOR:-} cmake $*"'
    mock bin/make :
    mock bin/c++ :
    # Like ns-3.37, it cleans every CMake folder that it can reach, through links too.
    mock tree/ns3 'here=$PWD; cd "$(dirname "$0")"
    folders() { find -L . -name CMakeCache.txt | sed "s|^./||; s|/CMakeCache.txt||"; }
    case $1.${2:-} in
        configure.*) echo "$*" >>../configured; [[ -z ${INTERRUPT:-} ]] || exit 1
            [[ -d cmake-build-debug ]] || { mkdir -p cmake-cache; touch cmake-cache/CMakeCache.txt; } ;;
        --dry-run.clean) folders | sed "s/^/rm -R /" ;;
        --dry-run.*) echo "cd cmake-cache; cmake --build . -j 1 --target demo ; cd .." ;;
        clean.*) folders | while read -r folder; do rm -r "$folder"; done; echo cleaned ;;
        run.--no-build) echo "/built/$3" ;;
        *) printf "[%s]" "$@"; exit "${STATUS:-0}" ;;
    esac'
}

expect 2 'is not an ns-3 tree' with NS3_DIR="$work/bin" launch build
echo 3.36.1 >tree/VERSION
expect 2 'version 3.37 or later' launch build
echo 3.37 >tree/VERSION

# A first run that fails half-way does not spoil the second.
expect 2 'could not be configured' with INTERRUPT=1 launch show profile
expect 0 'configuring' launch show profile
[[ tree/contrib/pcsma/model -ef $clone/model ]] || fail "the clone is not mounted"
[[ $(launch show profile 2>&1) == '[show][profile]' ]] || fail "the third run did more"
grep Ninja configured && fail "Ninja was asked for, though it is not on PATH"

# Arguments arrive whole, the program runs here, and its status comes back.
expect 3 "\[--cwd\]\[$work\]\[--no-build\]\[demo --a=1\]" with STATUS=3 launch run 'demo --a=1'
expect 0 '-j 7 --target demo$' with CMAKE_BUILD_PARALLEL_LEVEL=7 launch run demo
expect 0 'cmake --build' launch

# A trial gets the options, the built program and its words.
# shellcheck disable=SC2016
mock tree/cmake-cache/pcsma-try-program 'printf "[%s]" "$@"'
expect 0 '\[try\]\[--runs\]\[5\]\[--\]\[/built/demo\]\[--a=1\]\[b c\]$' \
    launch try --runs 5 'demo --a=1 "b c"'
expect 2 'usage: ./ns3 try' launch try

# CMake sees what it would see under ns-3's own ./ns3.
expect 0 '^CLICOLOR=1 cmake --build' launch run demo

# No cleaning reaches the clone's build folders, be it through the launcher or not.
expect 0 cleaned launch clean
[[ ! -e tree/cmake-cache ]] || fail "the tree was not cleaned"
expect 0 cleaned tree/ns3 clean
[[ -d $clone/build && -d $clone/out/release ]] || fail "a build folder of the clone is gone"

# Packages are installed if that can be done, and else the tools on PATH serve or are named.
expect 0 'apt-get .*install .* libnlopt-dev$' with ABSENT=libnlopt-dev launch show profile
rm -r tree/cmake-cache
expect 0 'with: apt-get install g\+\+$' with ABSENT=g++ with APT_STATUS=1 launch show profile
rm -r tree/cmake-cache bin/{apt-get,sudo}
expect 0 '\[show\]' with ABSENT=g++ launch show profile
expect 2 'no apt .* set NS3_DIR' with NS3_DIR= launch build
rm -r tree/cmake-cache bin/dpkg-query
mv bin/{cmake,c++} .
expect 2 'not on PATH: cmake, a C\+\+17 compiler$' launch build
mv cmake c++ bin

# A tree that its owner configured, in a folder of another name, gains only what a program needs.
mkdir tree/cmake-build-debug
printf '%s\n' build_profile:INTERNAL=debug 'NS3_ENABLED_MODULES:STRING=lte;csma' \
    'ns3-all-enabled-modules:INTERNAL=core;lte;csma' >tree/cmake-build-debug/CMakeCache.txt
expect 0 'cmake --build .*/cmake-build-debug ' launch run demo
expect 0 '^configure --enable-modules lte;csma;pcsma$' tail -n 1 configured
printf '#include "ns3/%s"\n' core-module.h aodv-helper.h >tree/scratch/mine.cc
expect 0 'enabling the modules aodv$' launch run 'scratch/mine --a=1'
echo 'PcsmaWifiTunerHelper tuner;' >"$clone/examples/pcsma-wifi-example.cc"
expect 0 "builds ns-3's Wi-Fi: about [0-9]+ minutes" launch run pcsma-wifi-example
expect 0 '^configure --enable-examples$' tail -n 2 configured
expect 0 '^configure --enable-modules lte;csma;wifi$' tail -n 1 configured

# Somebody's own copy of the module, or link to one, is never replaced.
rm -r tree/contrib/pcsma
make_clone other
ln -s "$work/other" tree/contrib/pcsma
expect 2 'another copy' launch show profile
rm tree/contrib/pcsma
mv other tree/contrib/pcsma
expect 2 'another copy' launch show profile

# A downloaded archive in contrib goes by its folder's name, and keeps its build folders.
clone=$work/tree/contrib/pcsma-main
mv tree/contrib/pcsma "$clone"
rm tree/cmake-build-debug/pcsma-configured
expect 0 configuring with NS3_DIR= launch show profile
expect 0 '^configure --enable-modules lte;csma;pcsma-main$' tail -n 1 configured
expect 2 'would delete .*/pcsma-main/' launch clean
[[ ! -e tree/contrib/pcsma && -d $clone/build ]] || fail "the archive was not left as it was"
