# shellcheck shell=bash
# Runs checks, and counts and times them across scripts. The outermost script
# prints the totals, so a run ends with a single "N passed, N failed" line.
#
# The file $STABLEMATE_TALLY has a line for each result, "OUTCOME COUNT NAME",
# and for each check, "time SECONDS PROCESSOR_SECONDS NAME".

if [[ -z ${STABLEMATE_TALLY:-} ]]; then
  STABLEMATE_TALLY=$(mktemp)
  export STABLEMATE_TALLY
  owns_tally=1
  trap 'rm -f "$STABLEMATE_TALLY"' EXIT
fi

# How many checks `start_check` runs at a time. A script may change it.
checks_at_once=${STABLEMATE_JOBS:-$(nproc)}

# record passed|failed|skipped COUNT NAME
record() {
  if (($2 > 0)); then echo "$1 $2 $3" >>"$STABLEMATE_TALLY"; fi
}

# Prints the number of results whose outcome matches a pattern.
total() {
  awk -v outcome="$1" '$1 != "time" && $1 ~ outcome { sum += $2 } END { print sum + 0 }' "$STABLEMATE_TALLY"
}

# check NAME COMMAND...
# A command that records nothing counts as one result. One that fails always
# counts as a failure, whatever it recorded. `set -e` does not reach into a
# function called from here, so give anything with several steps its own script.
check() {
  local name=$1 outer_tally=$STABLEMATE_TALLY started=$SECONDS
  shift
  # A tally of its own, since other checks may be running.
  local -x STABLEMATE_TALLY
  STABLEMATE_TALLY=$(mktemp)
  echo "== $name"
  times >"$STABLEMATE_TALLY.times"
  if "$@"; then
    (($(total .) > 0)) || record passed 1 "$name"
  else
    (($(total failed) > 0)) || record failed 1 "$name"
  fi
  times >>"$STABLEMATE_TALLY.times"
  # One write, so that the lines stay together. The times of inner checks are indented.
  awk -v name="$name" -v seconds=$((SECONDS - started)) '
    FILENAME ~ /\.times$/ {
      gsub(/,/, "."); split($0, t, /[ms ]+/)
      processor += (FNR > 2 ? 1 : -1) * (60 * (t[1] + t[3]) + t[2] + t[4])
      next
    }
    $1 == "time" { sub(/^time [0-9]+ [0-9]+ /, "&  "); inner = inner $0 "\n"; ++count; next }
    { results = results $0 "\n" }
    END { printf "time %d %.0f %s\n%s%s", seconds, processor, name, (count > 1 ? inner : ""), results }
  ' "$STABLEMATE_TALLY.times" "$STABLEMATE_TALLY" >>"$outer_tally"
  rm -f "$STABLEMATE_TALLY" "$STABLEMATE_TALLY.times"
}

# start_check NAME COMMAND...
# Like `check`, but runs beside other checks, as soon as fewer than $checks_at_once are running.
# Its output is printed in one piece when it ends. `finish` waits for it.
start_check() {
  while (($(jobs -pr | wc -l) >= checks_at_once)); do wait -n || true; done
  (
    # Without this, a background job and all its programs would ignore Ctrl-C.
    trap - INT QUIT
    log=$(mktemp)
    trap 'flock "$STABLEMATE_TALLY" cat "$log"; rm -f "$log"' EXIT
    # In a shell of its own, in case the command calls `exit`.
    (check "$@") >"$log" 2>&1 || record failed 1 "$1 (it ended early)"
  ) &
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

# Prints the checks that took some seconds. Bazel's server is not a child of
# any check, so the processor time leaves out what Bazel compiles and runs.
print_times() {
  awk -v all="$SECONDS" '
    $1 == "time" && $2 >= 5 {
      if (!rows++) print "\nseconds  processor  check"
      name = $0; sub(/^time [0-9]+ [0-9]+ /, "", name)
      printf "%7d  %9d  %s\n", $2, $3, name
    }
    END { if (rows) printf "%7d  %9s  in all\n\n", all, "" }' "$STABLEMATE_TALLY"
}

# Waits for the checks, and ends the script. The outermost one reports, and fails if anything did.
finish() {
  wait
  [[ ${owns_tally:-} ]] || exit 0
  local summary
  print_times
  sed -n 's/^failed [0-9]* /FAILED: /p' "$STABLEMATE_TALLY"
  summary="$(total passed) passed, $(total failed) failed"
  (($(total skipped) == 0)) || summary+=", $(total skipped) skipped"
  echo "$summary"
  exit $(($(total failed) > 0))
}
