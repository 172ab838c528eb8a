#!/bin/bash
# Every reference run must give exactly its recorded counts and matching: in
# process, and over gRPC too when the market is small.
# Usage: .ci/reference_runs.sh FOLDER
set -euo pipefail
source .ci/expect_result.sh
source tools/scripts/tally.sh

readonly MAX_PLAYERS_OVER_GRPC=5

for folder in "$1"/*/; do
  answers=${folder}expected.json
  seed=$(jq --exit-status .seed "$answers")
  players=$(jq '.matching | length' "$answers")
  algorithms=$(jq --exit-status --raw-output '.runs | keys_unsorted[]' "$answers")
  for algorithm in $algorithms; do
    name="$(basename "$folder") $algorithm"
    expected=$(jq --arg algorithm "$algorithm" \
      '{status: "certified", matching} + (.runs[$algorithm] | {matchings, rounds, rewards})' "$answers")
    learn=(learn --market "${folder}market.csv" --means "${folder}means.csv"
      --algorithm "$algorithm" --seed "$seed" --delta 0.1)
    check "$name, in process" expect_result "$expected" "${learn[@]}" --in-process
    if ((players <= MAX_PLAYERS_OVER_GRPC)); then
      check "$name, over gRPC" expect_result "$expected" "${learn[@]}"
    fi
  done
done

finish
