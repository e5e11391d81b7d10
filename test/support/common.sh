# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034
# For tests written in the shell: sets $root to the clone, and enters a temporary folder, $work.
set -euo pipefail

root=$(readlink -f "$(dirname "${BASH_SOURCE[0]}")/../..")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

fail() {
    echo "FAILED: $*" >&2
    exit 1
}

# expect STATUS PATTERN COMMAND...: the command must exit so, and print a line that matches.
expect() {
    local status=0 output
    output=$("${@:3}" 2>&1 </dev/null) || status=$?
    if ((status != $1)) || ! grep -qE -- "$2" <<<"$output"; then
        fail "${*:3}: wanted exit $1 and /$2/, got exit $status and:"$'\n'"$output"
    fi
}
