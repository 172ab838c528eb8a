#!/bin/bash
# Runs clang-tidy on one file, unless the same input has passed before.
set -euo pipefail

readonly FILE=$1
readonly PASSES=$HOME/.cache/stablemate/clang-tidy
# Generated headers count as system headers, which are not linted. Paths are
# relative, so that every clone shares the cache.
readonly FLAGS=(-xc++ -std=c++20 -Wthread-safety -iquote . -isystem bazel-bin -isystem bazel-bin/proto)

inputs=$(clang++-22 "${FLAGS[@]}" -M -MT '' "$FILE" | sed '1s/^://; s/\\$//')

# Hashes all that decides the result: the tool, its settings, and every file read.
fingerprint() {
  {
    dpkg-query --show clang-tidy-22 &&
      cat "$0" &&
      clang-tidy-22 --dump-config "$FILE" -- | grep -v '^User:' &&
      xargs b2sum <<<"$inputs"
  } | b2sum --length=160 | cut -d ' ' -f 1
}

before=$(fingerprint)
[[ ! -e $PASSES/$before ]] || exit 0

# Held back, so that parallel runs do not interleave.
if ! output=$(clang-tidy-22 --quiet "$FILE" -- "${FLAGS[@]}" 2>&1); then
  grep -v '^[0-9]* warnings\? generated' <<<"$output"
  exit 1
fi

# A file saved during the run may not be the one that passed.
if [[ $(fingerprint) == "$before" ]]; then
  mkdir -p "$PASSES"
  touch "$PASSES/$before"
fi
