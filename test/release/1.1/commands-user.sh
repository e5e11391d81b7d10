#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-only
# What a script sees of the given pcsma: flags, JSON keys, CSV headings, and seeded results.
# The second argument is the folder of files that 1.1 stored.
set -euo pipefail
pcsma=$1
stored=$2

for command in solve simulate predict optimize draw inspect generate train evaluate reproduce; do
    "$pcsma" $command --help | grep -oE '^  (-[a-zA-Z], )?--?[a-zA-Z-]+' | sed "s/^ */flag $command /"
done

# describe CASE COMMAND...: prints the type of each JSON value, and each CSV heading with its place.
describe() {
    "$pcsma" "${@:2}" --format json 2>/dev/null | python3 -c '
import json, sys
for key, value in json.load(sys.stdin).items():
    item = value[0] if isinstance(value, list) else value
    kind = "number" if item is None or type(item) in (int, float) else type(item).__name__
    print("key", sys.argv[1], key, kind + "[]" * isinstance(value, list))' "$2 $1"
    "$pcsma" "${@:2}" --format csv 2>/dev/null | sed -n 1p | tr , '\n' |
        awk -v command="$2 $1" '{ print "heading", command, NR, $0 }'
}

# values CASE COLUMNS COMMAND...: prints so many columns of the CSV, to ten digits.
values() {
    "$pcsma" "${@:3}" --format csv 2>/dev/null | awk -F, -v name="$3 $1" -v columns="$2" 'NR > 1 {
        printf "value %s %s", name, $1
        for (i = 2; i <= columns; ++i) printf " %s", $i ~ /^[0-9]/ ? sprintf("%.10g", $i) : $i
        print ""
    }'
}

printf 'a b\nb c\nc d\n' >chain.edges
printf 'name,x,y\na,0,0\nb,20,0\nc,45,0\nd,65,0\n' >places.csv
printf 'source,target,rssi\na,b,-60\nb,c,-70\nc,d,-65\na,c,-90\n' >links.csv
printf 'source,destination,load\na,c,0.03\nd,c,saturated\n' >flows.csv
printf 'source,destination,load\na,b,saturated\nd,c,saturated\n' >hops.csv
flows=(chain.edges -T 5 --flows flows.csv --reception hidden-terminals)
loads=(chain.edges -T '4,5,6,5' --collision-slots 2 --load 0.05 --queue 20 --retries 3)
wifi=(chain.edges --wifi 802.11a --rate 54 --flows hops.csv --reception hidden-terminals)

describe links inspect links.csv --min-link -80
describe flows solve chain.edges -p 0.2 -T 5 --flows hops.csv
describe plain predict chain.edges -p 0.2 -T 5
describe plain simulate chain.edges -p 0.2 -T 5 --slots 2000
describe flows predict "${flows[@]}" -p 0.2
describe loads predict "${loads[@]}" -p 0.2
describe stored predict "${flows[@]}" -p 0.2 --model "$stored/traffic.safetensors"
describe flows simulate "${flows[@]}" -p 0.2 --slots 2000
describe plain optimize chain.edges -T 5
describe flows optimize "${flows[@]}" --max-delay 500,0
describe loads optimize "${loads[@]}" --load-growth
describe wifi predict "${wifi[@]}" --cw 31
describe wifi simulate "${wifi[@]}" --slots 2000
describe wifi optimize "${wifi[@]}" --powers-of-two
describe stored evaluate "$stored/dataset.csv" --model auto

values links 2 inspect links.csv --min-link -80
values rts 4 solve chain.edges -p 0.1,0.2,0.3,0.15 -T 4,5,6,5 --collision-slots 2
values markov 4 solve chain.edges -p 0.1,0.2,0.3,0.15 -T 2,3,2,4 --method markov
values flows 4 solve chain.edges -p 0.2 -T 5 --flows hops.csv
values flows 14 simulate "${flows[@]}" -p 0.2 --slots 50000 --seed 7
values loads 13 simulate "${loads[@]}" -p 0.2 --slots 50000 --seed 7
values sinr 8 simulate places.csv -p 0.2 -T 5 --reception sinr --tx-power 18 --slots 50000

# No model has a say in this recipe.
"$pcsma" generate --out data.csv --nodes 4:8 --count 12 -T 2:20 --family disk,textbook --slots 5000 \
    --frames equal,unequal,rts --traffic broadcast,links,flows --retries unlimited,3 --loss 0,0:0.2 \
    --reception same-slot,hidden-terminals --workers 1 2>/dev/null
echo "dataset $(cksum <data.csv)"

"$pcsma" optimize "${flows[@]}" --min-throughput 0,0.99 >/dev/null 2>&1 || echo "infeasible $?"
"$pcsma" solve "${flows[@]}" -p 0.2 >/dev/null 2>&1 || echo "inexact $?"
