#!/usr/bin/env bash
# Fills fuzz/corpus with the project's own grammars, each behind the bytes that choose a reader or a parser.
set -euo pipefail
cd "$(dirname "$0")"
mkdir -p corpus/{reader,analysis,parser}
byte() { printf '%b' "\\0$(printf '%o' "$1")"; }
for file in ../nets/* ../tests/notations/* ../tests/cases/*.ebnf; do
  name=$(basename "$file")
  for choice in {0..16}; do
    { byte "$choice"; cat "$file"; } >"corpus/reader/$choice-$name"
  done
  for choice in 2 7 15; do
    { byte "$choice"; cat "$file"; } >"corpus/analysis/$choice-$name"
  done
  for choice in 7 35 63 135 215; do
    { byte "$choice"; cat "$file"; printf '\0( a a ) n + n a b e c'; } >"corpus/parser/$choice-$name"
  done
done
