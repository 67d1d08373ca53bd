#!/usr/bin/env bash
# Prints the time and peak memory of the `starlift` command on an input, and on ten times as much.
# Each figure is the least of three runs. Needs GNU time.
#
# Usage: growth.sh target/release/starlift
set -euo pipefail
starlift=$(realpath "$1")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

# Each case writes an input of size $1, and sets `arguments`.
log() { seq -f 'user%.0f@host.example asked for page 12' "$1" >input; }
letters() { awk -v n="$1" 'BEGIN { while (n--) printf "%s", n % 1000 ? (rand() < .5 ? "a" : "b") : "\n" }'; }

lines() { log "$1"; arguments=(grep -j1 -c --no-mmap '\w+7@\w+\.org' input); }
one_line() { head -c "$1" /dev/zero | tr '\0' a >input; arguments=(grep -j1 -c --no-mmap '(a+)+\d' input); }
explosive() { letters "$1" >input; arguments=(grep -j1 -c --no-mmap 'a[ab]{30}b$' input); }
words() { log 20000; seq -f 'r%.0f@h' 7 7 $((7 * $1)) >words; arguments=(grep -j1 -c -F -f words input); }
states() {
    awk -v n="$1" 'BEGIN { print "state a b"; for (i = 0; i < n; i++) print (i ? "" : "*"), i, (i + 1) % n, i }' >input
    arguments=(run input abab)
}
patterns() { seq "$1" | sed 's/.*/p& = ^id&=[0-9]+/' >input; arguments=(compile -f input -o out.o); }
changes() { log "$1"; sed '1,100s/page/leaf/; $d' input >other; arguments=(text diff --files input other); }

measure() {
    "$@"
    for _ in 1 2 3; do
        local start=${EPOCHREALTIME/[.,]/}
        command time -qf %M -o memory "$starlift" "${arguments[@]}" >/dev/null || (($? == 1))
        echo "$((${EPOCHREALTIME/[.,]/} - start)) $(<memory)"
    done | awk 'NR == 1 || $1 < t { t = $1 } NR == 1 || $2 < m { m = $2 }
        END { printf "%.0f ms, %.0f MiB", t / 1000, m / 1024 }'
}

row() { echo "| $1 | $(measure "$2" "$3") | $(measure "$2" $((10 * $3))) |"; }

echo '| input | once | ten times |'
echo '|---|--:|--:|'
row '`grep`, 200,000 lines' lines 200000
row '`grep`, one line of 4 MB' one_line 4000000
row '`grep`, 1 MB, a pattern with no small DFA' explosive 1000000
row '`grep -F -f`, 2,000 words' words 2000
row '`run`, 5,000 states' states 5000
row '`compile`, 50 patterns' patterns 50
row '`text diff --files`, 50,000 lines of which 101 differ' changes 50000
