#!/bin/bash
# Usage: tools/scripts/clang_tidy_unit.sh WORK_FOLDER FILE...
# Runs clang-tidy on the files as one unit, unless the same input has passed before.
# If WORK_FOLDER has a precompiled.h, the first unit to need it compiles it for all.
set -euo pipefail

readonly WORK=$1
shift
readonly PASSES=$HOME/.cache/stablemate/clang-tidy
# Generated headers count as system headers, which are not linted. Paths are
# relative, so that every clone shares the cache.
readonly FLAGS=(-std=c++20 -Wthread-safety -iquote . -isystem bazel-bin -isystem bazel-bin/proto)

# The unit includes a copy of each test, with the namespace that the build gives it.
copies=$(mktemp -d "$WORK/XXXXXX")
unit=$1
if (($# > 1)); then
  unit=$copies/unit.cc
  for file in "$@"; do
    echo "#include \"$file\"" >>"$unit"
    [[ $file == *_test.cc ]] || continue
    mkdir -p "$copies/${file%/*}"
    tools/bazel/join_tests.sh "$file" | tail -n +2 >"$copies/$file"
  done
fi

inputs=$(clang++-22 -xc++ "${FLAGS[@]}" -M -MT '' "$unit" | sed "1s/^://; s/\\\\\$//; s|$copies/unit.cc||; s|$copies/||g" | xargs -n 200)

# Hashes all that decides the result: the tool, its settings, and every file read.
fingerprint() {
  {
    dpkg-query --show clang-tidy-22 &&
      cat "$0" .clang-tidy &&
      if [[ -e $WORK/precompiled.h ]]; then cat "$WORK/precompiled.h"; fi &&
      xargs b2sum <<<"$inputs"
  } | b2sum --length=160 | cut -d ' ' -f 1
}

before=$(fingerprint)
[[ ! -e $PASSES/$before ]] || exit 0

# Loading the precompiled header takes longer than parsing what a unit without protobuf includes.
precompiled=()
if [[ -e $WORK/precompiled.h && $inputs == *.pb.h* ]]; then
  precompiled=(-include-pch "$WORK/precompiled.pch")
  (
    flock 9
    # clang-tidy defines this macro in every file that it reads.
    [[ -e ${precompiled[1]} ]] || clang++-22 -xc++-header "${FLAGS[@]}" -D__clang_analyzer__ \
      -fpch-instantiate-templates "$WORK/precompiled.h" -o "${precompiled[1]}"
  ) 9>"$WORK/lock"
fi

# Held back, so that parallel runs do not interleave.
if ! output=$(clang-tidy-22 --quiet "$unit" -- -xc++ "${FLAGS[@]}" "${precompiled[@]}" 2>&1); then
  grep -v '^[0-9]* warnings\? generated' <<<"${output//"$copies/"/}"
  exit 1
fi

# A file saved during the run may not be the one that passed.
if [[ $(fingerprint) == "$before" ]]; then
  mkdir -p "$PASSES"
  touch "$PASSES/$before"
fi
