#!/bin/bash
# A real market with capacities and ties, in its published files, must be
# certified, and must keep the promise of its tolerance.
# Usage: .ci/wpi.sh FOLDER
set -euo pipefail
source tools/scripts/common.sh
export_server_binary

readonly TOLERANCE=0.1

timeout --foreground --kill-after=10 300 "$STABLEMATE_BIN" learn \
  --market "$1/project_preference.csv" --means "$1/student_preference.csv" \
  --capacities "$1/project_capacity.csv" --tolerance "$TOLERANCE" --json |
  python3 .ci/wpi_promise.py "$1" "$TOLERANCE"
