#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-only
#
#     check.sh NAME COMMAND...
#
# The command must print each line of NAME.txt, which is what it printed with its release: 1.0
# (commit 3202ee7), or the one that NAME's folder names. It may print more, as it does for a new
# key, flag or attribute.
expected=$(readlink -f "$(dirname "$0")/$1.txt")
# shellcheck source=test/support/common.sh
source "$(dirname "$0")/../support/common.sh"

"${@:2}" >printed
if grep -vxF -f printed "$expected" >lost; then
    fail "the release printed these lines, and this one does not:"$'\n'"$(cat lost)"
fi
test -s "$expected"
