# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2154
# How ./ns3 gets an ns-3 tree, and puts the clone into it. The caller sets $clone and $tree.

is_ns3_tree() {
    [[ -x $1/ns3 && -d $1/src/core ]] && ! grep -qsE '^3\.([12]?[0-9]|3[0-6])(\.|$)' "$1/VERSION"
}

# Unpacks the distribution's source package as $tree. apt gets a private list of sources and
# private state, so this needs no privileges. The tree appears by one rename: whole or not at all.
fetch_tree() {
    local instead="unpack ns-3.37 or later from https://www.nsnam.org, and set NS3_DIR to it"
    have apt-get || die "there is no apt to fetch the source of ns-3: $instead"
    have dpkg-source || die "unpacking the source of ns-3 needs dpkg-dev; or else $instead"
    local work=$tree.partial codename apt core
    rm -rf "$work"
    mkdir -p "$work"/{lists/partial,empty}
    # shellcheck disable=SC1091
    codename=$(source /etc/os-release && echo "${UBUNTU_CODENAME:-${VERSION_CODENAME:-}}")
    # shellcheck disable=SC2016
    apt-get indextargets --no-release-info --format 'deb-src $(REPO_URI) $(RELEASE) $(COMPONENT)' |
        grep -E " ($codename|stable|testing|unstable|sid) (main|universe)$" |
        sort -u >"$work/sources.list" || true
    apt=(apt-get -q -o "Dir::Etc::SourceList=$work/sources.list" -o "Dir::Cache=$work"
        -o "Dir::Etc::SourceParts=$work/empty" -o "Dir::State::Lists=$work/lists")

    say "fetching the source of ns-3 into $tree"
    "${apt[@]}" update >&2 || true
    (cd "$work" && "${apt[@]}" source ns3 >&2) ||
        die "could not fetch the source package ns3; check the network, or $instead"
    core=$(find "$work" -maxdepth 4 -type d -path '*/src/core' ! -path '*/.pc/*' | sed -n 1p)
    if ! is_ns3_tree "${core%/src/core}"; then
        rm -rf "$work"
        die "the distribution's ns-3 is older than 3.37: $instead"
    fi
    mv "${core%/src/core}" "$tree"
    rm -rf "$work"
}

# Makes contrib/pcsma a folder of links to the clone's sources. One link to the whole clone would
# let ns-3.37's `./ns3 clean` follow it, and delete the clone's build folders.
mount_clone() {
    local mount=$tree/contrib/pcsma entry
    local record=$mount/.clone
    # A single link is ours to replace in our own tree, or if it leads here or nowhere.
    if [[ -L $mount ]] && [[ $tree == "$cache_dir"/* || $mount -ef $clone || ! -e $mount ]]; then
        [[ $mount -ef $clone ]] || rm -rf "$stamp" "$build"/{contrib/pcsma,scratch}
        rm "$mount"
    fi
    if [[ -f $record ]]; then
        # The build goes by file times, which say nothing about objects made from another clone.
        [[ $(<"$record") == "$clone" ]] || rm -rf "$stamp" "$build"/{contrib/pcsma,scratch}
        find "$mount" -maxdepth 1 -type l -exec rm {} +
    elif [[ -e $mount ]] && ! rmdir "$mount" 2>/dev/null; then
        die "$mount is another copy of pcsma; run $tree/ns3 instead"
    fi
    mkdir -p "$mount"
    echo "$clone" >"$record"
    for entry in "$clone"/*/ "$clone"/{CMakeLists.txt,VERSION}; do
        entry=${entry%/}
        if [[ ${entry##*/} != build* && -z $(find "$entry" -name CMakeCache.txt) ]]; then
            ln -s "$entry" "$mount/"
        fi
    done
}
