# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034
# What ./ns3, ./test.sh and .ci/run share.

cache_dir=${XDG_CACHE_HOME:-$HOME/.cache}/pcsma
jobs=${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}

# The Debian packages without which the module cannot be built.
required_packages=(g++ cmake ninja-build python3 libboost-filesystem-dev libeigen3-dev
    libexpat1-dev libnlopt-dev libxsimd-dev nlohmann-json3-dev zlib1g-dev)
# The further ones that the command line and the tests need.
test_packages=(libboost-program-options-dev libgmock-dev libns3-dev)

say() {
    echo "pcsma: $*" >&2
}

die() {
    say "$@"
    exit 2
}

# Installs those of the named packages that are missing, after asking if there is a terminal.
# Where there is no dpkg it does nothing, and CMake names what is missing.
install_packages() {
    command -v dpkg-query >/dev/null || return 0
    local package answer installed missing=() as_root=()
    installed=$(dpkg-query -W -f '${db:Status-Status} ${Package}\n' "$@" 2>/dev/null || true)
    for package; do
        grep -qxF "installed $package" <<<"$installed" || missing+=("$package")
    done
    ((${#missing[@]})) || return 0

    say "these packages are missing: ${missing[*]}"
    local by_hand="install them as root with: apt-get install ${missing[*]}"
    if ((EUID != 0)); then
        command -v sudo >/dev/null || die "$by_hand"
        as_root=(sudo)
        [[ -t 0 ]] || as_root+=(--non-interactive)
    fi
    if [[ -t 0 ]]; then
        read -r -p "Install them now? [Y/n] " answer || answer=n
        [[ $answer =~ ^([Yy]|$) ]] || die "$by_hand"
    fi
    # One unreachable source fails the update, yet need not keep us from installing.
    "${as_root[@]}" apt-get update -q >&2 || true
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -q -y --no-install-recommends "${missing[@]}" >&2 || die "$by_hand"
}

# ns-3's scripts refuse to run when USER is root, which rules out most containers.
if [[ ${USER:-} == root ]]; then
    unset USER
fi

# ns-3's ./ns3 sets this, and its CMake files make a compiler flag of it. If our own calls of CMake
# went without, each new file in the tree would change the flags, and rebuild all of ns-3.
export CLICOLOR=${CLICOLOR:-1}
