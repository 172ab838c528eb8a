#!/bin/bash
# Runs clang-tidy over the given files, one process a core.
#
# Most of the time goes into headers, so the sources of a folder are read as one unit, as are
# all the tests under a top-level folder, and gRPC's headers are precompiled. That would
# hide a missing #include. With STABLEMATE_FILES_APART=1, each file is read alone and from nothing.
set -euo pipefail
source tools/scripts/common.sh
source tools/scripts/bazel.sh

tools/debian/install build test
build_generated_headers

mkdir -p .cache
work=$(mktemp -d .cache/clang-tidy.XXXXXX)
trap 'rm -rf "$work"' EXIT

included=$(sed -n 's/^#include "\(.*\)".*/\1/p' "$@" | sort -u)
declare -A units
for file in "$@"; do
  if [[ ${STABLEMATE_FILES_APART:-} ]]; then
    unit=$file
  elif [[ $file == *.h ]] && grep -qxF "$file" <<<"$included"; then
    continue # It is checked through the files that include it.
  elif grep -qE '^int main\(|LLVMFuzzerTestOneInput|foreach_target\.h' "$file"; then
    unit=$file # A program, or a file that Highway includes once for each instruction set.
  elif grep -qs "apart = .*\"${file##*/}\"" "${file%/*}/BUILD"; then
    unit=$file # The build keeps this test apart too.
  elif [[ $file == *_test.cc ]]; then
    unit="tests of ${file%%/*}"
  else
    unit=${file%/*}
  fi
  units[$unit]+=" $file"
done

# Precompiling pays only if several units use the result.
if [[ ! ${STABLEMATE_FILES_APART:-} ]] && ((${#units[@]} > 3)); then
  printf '%s\n' '#define STABLEMATE_WITH_PROTOBUF' '#include "tools/debian/precompiled.h"' \
    '#include "stablemate/v1/service.grpc.pb.h"' >"$work/precompiled.h"
fi

# The longest lists go first, so that the cores finish together.
printf '%s\n' "${units[@]}" | awk '{ print NF $0 }' | sort -rn | cut -d ' ' -f 2- |
  xargs --no-run-if-empty --max-lines=1 --max-procs="$(nproc)" tools/scripts/clang_tidy_unit.sh "$work"
