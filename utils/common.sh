# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034
# What ./ns3, ./test.sh and .ci/run share. It keeps to bash 3.2 and the options of POSIX tools.

cache_dir=${XDG_CACHE_HOME:-$HOME/.cache}/pcsma
jobs=${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc 2>/dev/null || getconf _NPROCESSORS_ONLN || echo 1)}

# The Debian packages without which the module cannot be built.
required_packages=(g++ cmake ninja-build python3 libboost-filesystem-dev libeigen3-dev
    libexpat1-dev libnlopt-dev libxsimd-dev nlohmann-json3-dev zlib1g-dev)
# The further ones that the command line, the Python package and the tests need.
test_packages=(libboost-program-options-dev libgmock-dev libns3-dev pybind11-dev python3-dev
    python3-matplotlib python3-networkx python3-pandas python3-pytest python3-scipy
    python3-setuptools)

say() {
    echo "pcsma: $*" >&2
}

die() {
    say "$@"
    exit 2
}

have() {
    command -v "$1" >/dev/null
}

run_apt() {
    if ((EUID == 0)); then
        env DEBIAN_FRONTEND=noninteractive apt-get -q "$@"
    elif [[ -t 0 ]]; then
        sudo env DEBIAN_FRONTEND=noninteractive apt-get -q "$@"
    else
        sudo --non-interactive env DEBIAN_FRONTEND=noninteractive apt-get -q "$@"
    fi >&2
}

# Installs those of the named packages that are missing, after asking if there is a terminal. If
# that cannot be done, it says how, and fails. Where there is no dpkg it does nothing.
install_packages() {
    have dpkg-query || return 0
    local package answer=y installed missing=()
    installed=$(dpkg-query -W -f '${db:Status-Status} ${Package}\n' "$@" 2>/dev/null || true)
    for package; do
        grep -qxF "installed $package" <<<"$installed" || missing+=("$package")
    done
    ((${#missing[@]})) || return 0

    say "these packages are missing: ${missing[*]}"
    if have apt-get && { ((EUID == 0)) || have sudo; }; then
        [[ ! -t 0 ]] || read -r -p "Install them now? [Y/n] " answer || answer=n
        if [[ ${answer:-y} == [Yy]* ]]; then
            # One unreachable source fails the update, yet need not keep us from installing.
            run_apt update || true
            run_apt install -y --no-install-recommends "${missing[@]}" && return
        fi
    fi
    say "install them as root with: apt-get install ${missing[*]}"
    return 1
}

# Gets the named packages if it can, and else makes do with the tools on PATH. CMake then names the
# libraries that it cannot find.
prepare_tools() {
    install_packages "$@" || say "going on with the tools on PATH"
    local absent=""
    have cmake || absent+=", cmake"
    have python3 || absent+=", python3"
    have ninja || have make || absent+=", ninja or make"
    [[ -n ${CXX:-} ]] || have c++ || have g++ || have clang++ || absent+=", a C++17 compiler"
    [[ -z $absent ]] || die "these are not on PATH: ${absent#, }"
}

# Prints the CMake folder that the ./ns3 of the given tree uses: that of the profile configured
# last, under whatever name, or else the one that it would make.
find_cmake_folder() {
    local cache profile
    profile=$(cat "$1"/.lock-ns3_* 2>/dev/null | sed -n "s/^BUILD_PROFILE = '\(.*\)'/\1/p" || true)
    while IFS= read -r cache; do
        if grep -q "^build_profile:INTERNAL=$profile" "$cache"; then
            dirname "$cache"
            return
        fi
    done < <(find "$1" -maxdepth 4 -name CMakeCache.txt)
    echo "$1/cmake-cache"
}

# ns-3's scripts refuse to run when USER is root, which rules out most containers.
if [[ ${USER:-} == root ]]; then
    unset USER
fi

# ns-3's ./ns3 sets this, and its CMake files make a compiler flag of it. If our own calls of CMake
# went without, each new file in the tree would change the flags, and rebuild all of ns-3.
export CLICOLOR=${CLICOLOR:-1}
