#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Trains the D-GCN with each extension added in turn, on one small budget, and prints each model's
# NMAE on fresh graphs. It works in the current folder, with the pcsma that is on the PATH.
set -euo pipefail

generate() {
    [[ -f $1 ]] || pcsma generate --out "$@" --layout edges --memory 8 --redraw
}

# Trains and scores the model of the given name, on the datasets and with the options that follow.
try() {
    [[ -f $1.safetensors ]] || pcsma train --out "$1.safetensors" "${@:2}" --layers 9 \
        --recipe fast --epochs 3 --validation-share 0.02 --resume >&2
    printf '%-10s' "$1"
    for data in test-{paper,disk}.csv; do
        pcsma evaluate "$data" --model "$1.safetensors" |
            awk '$1 == "total_nmae" { printf " %7.2f%%", 100 * $2 }'
    done
    echo
}

paper=(--nodes "4,6,8,10,12,14,16,18,20" -T 5)
generate uniform.csv "${paper[@]}" --count 3000 --seed 200
generate disk.csv --family disk --nodes 10:60 --degree 4:12 --count 8000 --rows-per-graph 4 -T 5 \
    --mix operating,optimum --seed 201
generate test-paper.csv "${paper[@]}" --count 500 --seed 202
generate test-disk.csv --family disk --nodes 50:100 --degree 4:12 --count 200 -T 5 --mix optimum \
    --seed 203

printf '%-10s %8s %8s\n' model paper disk
try dgcn uniform.csv
try mixed uniform.csv,disk.csv
for reach in edges triangles two-hops components; do
    try "$reach" uniform.csv,disk.csv --architecture extended --reach "$reach"
done
