#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-only
# What a script sees of the given pcsma: flags, JSON keys, CSV headings, and seeded results.
set -euo pipefail
pcsma=$1

for command in solve simulate predict optimize draw generate train evaluate reproduce; do
    "$pcsma" $command --help | grep -oE '^  (-[a-zA-Z], )?--?[a-zA-Z-]+' | sed "s/^ */flag $command /"
done

# Prints the path and the type of each JSON value, and each CSV heading with its place.
describe() {
    "$pcsma" "$@" --format json 2>/dev/null | python3 -c '
import json, sys
def walk(path, value):
    if isinstance(value, dict):
        for key, item in value.items():
            walk(f"{path}/{key}", item)
    elif isinstance(value, list):
        walk(f"{path}[]", value[0])
    else:
        print("key", path, "number" if type(value) in (int, float) else type(value).__name__)
walk(sys.argv[1], json.load(sys.stdin))' "$1"
    [[ $1 == train ]] || "$pcsma" "$@" --format csv 2>/dev/null | sed -n 1p | tr , '\n' |
        awk -v command="$1" '{ print "heading", command, NR, $0 }'
}

generate() {
    "$pcsma" generate --out data.csv "$@" 2>/dev/null
    echo "dataset $* $(cksum <data.csv)"
}

printf 'a b\nb c\nc d\nd a\na c\nd e\n' >net.edges
network=(net.edges -p '0.1,0.2,0.3,0.4,0.5' -T 5)
generate --nodes 5:30 --count 40 -T 1:128 --family er,disk,grid,clustered,mesh --degree 2:6 --seed 3 \
    --mix uniform,operating,optimum --rows-per-graph 2 --layout edges
generate --nodes 8,70 --count 3 -T 2,200 --family disk --labels ns3 --slots 20000 --mix operating
generate --graph net.edges --count 5 -T 3
generate --nodes 4,10 --count 20 -T 5

describe solve "${network[@]}"
describe simulate "${network[@]}" --slots 1000
describe predict "${network[@]}"
describe predict "${network[@]}" --attention
describe optimize net.edges -T 5
describe optimize net.edges -T 5 --model default
describe train data.csv --out model.safetensors --epochs 1
describe evaluate data.csv --model model.safetensors
describe reproduce optimize-chain --quick

for seed in 1 7; do
    "$pcsma" simulate "${network[@]}" --slots 100000 --seed $seed --format csv | cut -d, -f1-7 |
        sed "s/^/simulate $seed /"
done
