#!/bin/bash
# With the means known, both optimal matchings must be those of other libraries.
# Usage: .ci/known_answers.sh FOLDER
set -euo pipefail
source .ci/expect_result.sh
source tools/scripts/tally.sh

for folder in "$1"/*/; do
  solve=(solve --market "${folder}market.csv" --means "${folder}means.csv")
  for_players=$(jq --compact-output '{matching}' "${folder}expected.json")
  for_arms=$(jq --compact-output '{matching: .arm_optimal}' "${folder}expected.json")
  check "$(basename "$folder") for players" expect_result "$for_players" "${solve[@]}"
  check "$(basename "$folder") for arms" expect_result "$for_arms" "${solve[@]}" --optimal-for arms
done

finish
