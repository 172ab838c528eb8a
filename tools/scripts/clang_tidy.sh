#!/bin/bash
# Runs clang-tidy over the given files, one process a core.
set -euo pipefail
source tools/scripts/common.sh
source tools/scripts/bazel.sh

tools/debian/install build test

# With --keep_going, a broken package fails only the files that need its headers.
mapfile -t generated < <(bazel query --keep_going --noshow_progress \
  'filter("\.(h|inc)$", kind("generated file", //...:*))')
if ((${#generated[@]})); then
  bazel build --noshow_progress --show_result=0 --ui_event_filters=-info "${generated[@]}"
fi

# A header is checked through the files that include it, if there are any.
for file in "$@"; do
  if [[ $file == *.cc ]] || ! grep -qF "#include \"$file\"" "$@"; then
    printf '%s\0' "$file"
  fi
done | xargs --null --no-run-if-empty --max-args=1 --max-procs="$(nproc)" \
  tools/scripts/clang_tidy_file.sh
