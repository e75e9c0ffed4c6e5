#!/usr/bin/env bash
# How the hills in this folder were made. The argument is a `tercet` built from commit 6bed211, the
# last that wrote schema 1. Each NAME.txt is what that program printed for NAME.hill.
set -euo pipefail
tercet=$1
cd "$(dirname "$0")"
examples=../../../../../examples/redcode
five=("$examples"/{imp,stone,scanner,paper,switcher}.red)
seven=("${five[@]}" "$examples"/{vampire,clear}.red)
scores=$(mktemp -d)
rm -f ./*.hill

hill() { "$tercet" hill "$@" >/dev/null; }

hill new limited.hill --size 4 --retirement-age 4 --rounds 10 --seed 1234 --open
hill add limited.hill "${seven[@]}" "$examples/pebble.red"
hill remove limited.hill Paper
hill new retiring.hill --size 4 --retirement-age 2 --rounds 10
hill add retiring.hill "${seven[@]}"
hill new unlimited.hill --unlimited --rounds 10
hill add unlimited.hill "${seven[@]}"
for ranking in push-off diversity sd; do
    hill new "$ranking.hill" --size 6 --rank "$ranking" --rounds 10 --seed word
    hill add "$ranking.hill" "${seven[@]}"
done
hill new melee.hill --preset 94m --size 3 --rounds 10 --open
hill add melee.hill "${five[@]:0:4}"
hill export unlimited.hill -o "$scores"
for name in imported sourceless; do
    hill new "$name.hill" --unlimited --rounds 10
done
hill import imported.hill "$scores" --warriors "${seven[@]}"
hill import sourceless.hill "$scores"
rm -r "$scores"

for file in *.hill; do
    {
        "$tercet" hill show "$file"
        "$tercet" hill show "$file" --format csv
        "$tercet" hill show "$file" --history --format csv
    } >"${file%.hill}.txt"
done
