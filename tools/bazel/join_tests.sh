#!/bin/bash
# Usage: tools/bazel/join_tests.sh FILE...
# Prints C++ test files as one file. Each gets a namespace of its own inside
# `stablemate`, so two of them can give different helpers the same name.
set -euo pipefail

for file in "$@"; do
  echo "#line 1 \"$file\""
  sed -E "s/^(namespace stablemate[a-z_:]*) \{/\1::$(basename "$file" .cc) {/" "$file"
done
