#!/bin/bash
# Replaying real ratings across processes must give the known matching.
# Usage: .ci/speed_dating.sh FOLDER
set -euo pipefail
source .ci/expect_result.sh
source tools/setup/tally.sh

wave=$1/wave6
expected=$(jq '{status: "certified", matching}' "$wave/expected.json")
check "wave6 adaptive, over gRPC" expect_result "$expected" learn \
  --market "$wave/market.csv" --replay "$wave/log.csv" --reward-range 0,10 --algorithm adaptive

finish
