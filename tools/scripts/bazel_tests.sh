#!/bin/bash
# Runs Bazel's tests and counts their cases. Arguments go to `bazel test`.
set -euo pipefail
source tools/scripts/common.sh
source tools/scripts/bazel.sh
source tools/scripts/tally.sh

# bazel-testlogs keeps the old report of a test that no longer builds, so the
# reports are taken from this run's events.
mkdir -p .cache
events=$(mktemp "$ROOT/.cache/bazel-events.XXXXXX")
status=0
bazel test --keep_going --build_event_json_file="$events" "$@" || status=$?

while read -r label outcome uri; do
  failures_before=$(total failed)
  report=${uri#file://}
  if [[ $report ]] && ! record_junit "$label" "$(printf %b "${report//%/\\x}")"; then
    outcome="no test cases"
  fi
  # A test can crash or time out with no failed case in its report.
  if [[ $outcome != PASSED ]] && (($(total failed) == failures_before)); then
    record failed 1 "$label ($outcome)"
  fi
done < <(jq -r '
  if .testResult then
    [.id.testResult.label, .testResult.status,
     (.testResult.testActionOutput[]? | select(.name == "test.xml").uri)]
  elif .completed and (.completed.success | not) then
    [.id.targetCompleted.label, "FAILED_TO_BUILD"]
  else empty end | join(" ")' "$events")
rm "$events"

((status == 0 || $(total failed) > 0)) || record failed 1 "bazel test (exit code $status)"
finish
