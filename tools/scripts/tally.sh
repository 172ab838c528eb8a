# shellcheck shell=bash
# Counts results across scripts. Each appends to one file, and the outermost
# prints the total, so a run ends with a single "N passed, N failed" line.

if [[ -z ${STABLEMATE_TALLY:-} ]]; then
  STABLEMATE_TALLY=$(mktemp)
  export STABLEMATE_TALLY
  owns_tally=1
  trap 'rm -f "$STABLEMATE_TALLY"' EXIT
fi

# record passed|failed|skipped COUNT NAME
record() {
  if (($2 > 0)); then echo "$1 $2 $3" >>"$STABLEMATE_TALLY"; fi
}

# Prints the number of results whose outcome matches a pattern.
total() {
  awk -v outcome="$1" '$1 ~ outcome { sum += $2 } END { print sum + 0 }' "$STABLEMATE_TALLY"
}

# check NAME COMMAND...
# A command that records nothing counts as one result. One that fails always
# counts as a failure, whatever it recorded. `set -e` does not reach into a
# function called from here, so give anything with several steps its own script.
check() {
  local name=$1 results_before failures_before
  shift
  results_before=$(total .)
  failures_before=$(total failed)
  echo "== $name"
  if "$@"; then
    (($(total .) > results_before)) || record passed 1 "$name"
  else
    (($(total failed) > failures_before)) || record failed 1 "$name"
  fi
}

# record_junit NAME FILE
# Records the cases of a JUnit report. Fails if it has none or is unreadable.
record_junit() {
  local all failed skipped
  all=$(xmllint --huge --xpath 'count(//testcase)' "$2") || return
  failed=$(xmllint --huge --xpath 'count(//testcase[failure or error])' "$2")
  skipped=$(xmllint --huge --xpath \
    'count(//testcase[not(failure or error)][skipped or @status="notrun"])' "$2")
  record passed $((all - failed - skipped)) "$1"
  record failed "$failed" "$1"
  record skipped "$skipped" "$1"
  ((all > 0))
}

# Ends the script. The outermost one reports, and fails if anything did.
finish() {
  [[ ${owns_tally:-} ]] || exit 0
  local summary
  sed -n 's/^failed [0-9]* /FAILED: /p' "$STABLEMATE_TALLY"
  summary="$(total passed) passed, $(total failed) failed"
  (($(total skipped) == 0)) || summary+=", $(total skipped) skipped"
  echo "$summary"
  exit $(($(total failed) > 0))
}
