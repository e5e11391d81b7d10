#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Makes the two built-in models in the current folder, with the pcsma that is on the PATH. After an
# interruption, run it again.
set -euo pipefail

generate() {
    [[ -f $1 ]] || pcsma generate --out "$@" --layout edges --memory 8 --redraw
}

train() {
    [[ -f $1 ]] || pcsma train --out "$@" --recipe fast --resume
}

generate paper.csv --nodes 4,6,8,10,12,14,16,18,20 --count 30000 -T 5,2:8 --seed 100
train paper.safetensors paper.csv --validation-share 0.02 --epochs 6 --batch-size 64

generate uniform.csv --nodes 4:20,14:22 --count 100000 --rows-per-graph 2 -T 5,5,2:8,1:128 \
    --seed 101
generate random.csv --nodes 4:32 --edge-probability 0.1:0.95,0.5 --count 60000 \
    --rows-per-graph 2 -T 2:8,1:128 --mix operating,optimum --seed 102
generate sparse.csv --family disk,disk,disk,clustered,mesh --nodes 10:40,40:120 --degree 3:14 \
    --count 48000 --rows-per-graph 4 -T 2:8,2:128,16:128 --mix operating,optimum,optimum --seed 103
generate dense.csv --family disk,clustered --nodes 30:80 --degree 12:45 --count 12000 \
    --rows-per-graph 4 -T 2:8,2:128 --mix operating,optimum --seed 104
generate other.csv --family er,disk,grid,clustered,mesh --nodes 4:40 --degree 1:6 --count 40000 \
    --rows-per-graph 2 -T 2:8,1:128 --mix uniform,operating,optimum --seed 105
generate long.csv --family disk --nodes 40:100 --degree 4:12 --count 20000 --rows-per-graph 4 \
    -T 48:128,128 --mix optimum --seed 106
generate five.csv --nodes 8:22 --count 80000 -T 5 --seed 107
data=uniform.csv,random.csv,other.csv,sparse.csv,dense.csv,long.csv
train first.safetensors "$data,five.csv" --validation-share 0.01 --architecture extended \
    --layers 9 --epochs 9 --batch-size 48 --learning-rate 2.5e-3

# Long frames on dense random graphs are the hardest case, and an optimiser exploits the errors
# there. So a second round adds the points at which it ends.
generate crowded.csv --nodes 8:26 --edge-probability 0.5,0.25:0.8 --count 100000 \
    --rows-per-graph 2 -T 8:128,32:128 --mix optimum --seed 108
generate tuned1.csv --nodes 8:28 --edge-probability 0.5,0.25:0.8 --count 60000 \
    --rows-per-graph 2 -T 8:128,32:128 --mix tuned --model first.safetensors --seed 109
data+=,crowded.csv,tuned1.csv
train default.safetensors "$data" --validation-share 0.01 --init first.safetensors --epochs 3 \
    --batch-size 48 --learning-rate 1.5e-3 --seed 2
