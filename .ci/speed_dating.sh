#!/bin/bash
# Replaying real ratings across processes must give the known matching.
# Usage: .ci/speed_dating.sh FOLDER
set -euo pipefail
source .ci/expect_result.sh
source tools/scripts/tally.sh

# shellcheck disable=SC2317 # check calls it.
replay() {
  local wave=$1 expected=$2
  shift 2
  expect_result "$expected" learn --market "$wave/market.csv" --replay "$wave/log.csv" --reward-range 0,10 "$@"
}

answer() {
  jq '{status: "certified", matching}' "$1/expected.json"
}

check "wave6 adaptive" replay "$1/wave6" "$(answer "$1/wave6")" --algorithm adaptive
for wave in wave6 wave13 wave16; do
  check "$wave certified" replay "$1/$wave" "$(answer "$1/$wave")"
done
check "wave21 with a tolerance" replay "$1/wave21" '{"status": "certified"}' --tolerance 0.5

finish
