#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# Makes traffic.safetensors in the current folder. Run it again to go on after an interruption.
# Usage: train-traffic.sh [PCSMA]
set -eu
pcsma=${1:-pcsma}

seed=100
data=
label() {
    seed=$((seed + 1))
    data=$data${data:+,}traffic-$seed.csv
    [ -e "traffic-$seed.csv" ] ||
        "$pcsma" generate --out "traffic-$seed.csv" --seed $seed --model hybrid \
            --queue 100,100,100,100,1:30 --retries unlimited,unlimited,unlimited,unlimited,0:7 \
            --loss 0,0,0,0,0,0:0.6 --frames equal,equal,equal,equal,unequal,unequal,rts "$@"
}

loads=saturated,saturated,0.05:0.5,0.2:0.75,0.5:0.9,0.3:1.6,0.3:4
on_graphs() {
    label --family disk,disk,disk,disk,clustered,mesh,er --degree 2:7,4:10,6:14 --load $loads \
        --traffic broadcast,links,flows --reception same-slot,hidden-terminals,hidden-terminals \
        --mix cautious,cautious,cautious,operating,tuned,bold "$@"
}
on_structures() {
    label --family tree,tree,textbook,textbook,grid --load $loads \
        --traffic broadcast,links,flows,flows,sink,sink --reception same-slot,hidden-terminals,hidden-terminals \
        --mix cautious,cautious,cautious,operating,common,tuned,tuned,bold,bold "$@"
}
with_radios() {
    label --family disk,disk,clustered --degree 1:5,3:10,6:20 --load saturated,$loads \
        --traffic broadcast,links,links,nearest,flows,pairs,pairs,pairs --reception sinr \
        --mix cautious,cautious,operating,common,tuned,bold "$@"
}

for _ in 1 2 3; do
    on_graphs --nodes 3:14,12:40 --count 1200 -T 2:40,5:40,5:20 --slots 5e5
    on_structures --nodes 3:12,10:36 --count 1400 -T 2:40,5:40,5:20 --slots 5e5
    with_radios --nodes 4:16,12:30,24:60 --count 500 -T 2:40,5:40,5:20 --slots 3e5
    on_graphs --nodes 3:14,12:40 --count 200 -T 1:6 --slots 1e5
    on_graphs --nodes 3:30 --count 300 -T 30:600 --slots 5e6
    on_structures --nodes 3:20 --count 200 -T 30:600 --slots 5e6
    with_radios --nodes 4:40 --count 250 -T 30:600 --slots 3e6
done

"$pcsma" train "$data" --out traffic.safetensors --architecture traffic --recipe fast \
    --epochs 30 --batch-size 16 --validation-share 0.05 --resume
