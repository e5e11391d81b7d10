#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Makes the two built-in models in the current folder, with the pcsma that is on the PATH. After an
# interruption, run it again.
set -euo pipefail

generate() {
    [[ -f $1 ]] || pcsma generate --out "$@" --layout edges --memory "${memory:-8}" --redraw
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
train second.safetensors "$data" --validation-share 0.01 --init first.safetensors --epochs 3 \
    --batch-size 48 --learning-rate 1.5e-3 --seed 2

# A third round adds the census, regular graphs, and frames of up to 600 slots. The textbook sizes
# leave out those of the benchmark's graphs.
generate textbook.csv --family textbook --nodes 7,9,11:15,17:24,26:31,33:35,37:48,50:63 \
    --count 10000 --rows-per-graph 4 -T 2:8,8:600 --mix common,common,operating,optimum --seed 110
generate uniform2.csv --nodes 4:20,14:22 --count 110000 -T 5,5,5,2:8,1:600 --seed 111
generate random2.csv --nodes 4:32,8:28 --edge-probability 0.1:0.95,0.5 --count 60000 \
    --rows-per-graph 2 -T 2:8,8:600,32:600 --mix operating,optimum,optimum --seed 112
generate other2.csv --family er,disk,grid,clustered,mesh --nodes 4:40 --degree 1:6 --count 50000 \
    --rows-per-graph 2 -T 2:8,1:600 --mix uniform,operating,optimum,common --seed 113
generate sparse2.csv --family disk,disk,disk,clustered,mesh --nodes 10:40,40:120 --degree 3:14 \
    --count 40000 --rows-per-graph 4 -T 2:8,2:8,2:600,16:600 --mix operating,optimum,optimum \
    --seed 114
generate dense2.csv --family disk,clustered --nodes 30:80 --degree 12:45 --count 10000 \
    --rows-per-graph 4 -T 2:8,2:600 --mix operating,optimum --seed 115
generate long2.csv --family disk --nodes 70:130 --degree 7:14 --count 36000 --rows-per-graph 6 \
    -T 32:600,64:200 --mix optimum --seed 116
generate five2.csv --nodes 8:22 --count 60000 -T 5 --seed 117
data=textbook.csv,uniform2.csv,five2.csv,random2.csv,other2.csv,sparse2.csv,dense2.csv,long2.csv
train third.safetensors "$data" --validation-share 0.005 --init second.safetensors \
    --reach components --epochs 5 --batch-size 48 --learning-rate 1.2e-3 --seed 3

# A fourth adds that model's optima, and gives the large graphs, which lack a census, twice.
generate tuned2.csv --nodes 8:28,20:30 --edge-probability 0.5,0.25:0.8 --count 40000 \
    --rows-per-graph 2 -T 8:600,32:256 --mix tuned --model third.safetensors --seed 118
generate long3.csv --family disk --nodes 120:180 --degree 7:12 --count 16000 --rows-per-graph 8 \
    -T 32:200,128 --mix optimum --seed 119
data+=,tuned2.csv,long3.csv
train fourth.safetensors "$data,long2.csv,long3.csv" --validation-share 0.005 \
    --init third.safetensors --epochs 5 --batch-size 48 --learning-rate 5e-4 --seed 4

# Without a census that model overrates high loads, and an optimiser follows it there.
generate busy.csv --family disk --nodes 129:150 --degree 7:13 --count 24000 --rows-per-graph 24 \
    -T 16:600,64:200 --mix operating,operating,uniform,common --seed 120
memory=16 generate tuned3.csv --family disk --nodes 129:150 --degree 9:14 --count 2400 \
    --rows-per-graph 4 -T 48:600,128 --mix tuned --model fourth.safetensors --seed 121
data+=,busy.csv,tuned3.csv,tuned3.csv,tuned3.csv,tuned3.csv,tuned3.csv,tuned3.csv
train default.safetensors "$data" --validation-share 0.005 --init fourth.safetensors --epochs 1 \
    --batch-size 48 --learning-rate 2e-4 --seed 5
