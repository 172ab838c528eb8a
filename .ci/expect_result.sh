# shellcheck shell=bash
# For checks that compare what stablemate prints with a known answer.

source tools/scripts/common.sh
export_server_binary

# expect_result JSON ARGS...
# Passes if `stablemate ARGS... --json` succeeds and agrees on every key of JSON.
expect_result() {
  local expected=$1 actual
  shift
  actual=$(timeout --foreground --kill-after=10 300 "$STABLEMATE_BIN" "$@" --json) || {
    echo "exit code $? from: stablemate $* --json"
    return 1
  }
  jq --null-input --raw-output --argjson expected "$expected" --slurpfile printed <(echo "$actual") '
    $printed[0] as $actual
    | [$expected | to_entries[] | select(.value != $actual[.key])
     | "\(.key): expected \(.value), got \($actual[.key])\n"]
    | select(length > 0) | add | halt_error(1)'
}
