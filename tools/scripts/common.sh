# shellcheck shell=bash
# What every script needs: the checkout's root, and messages on standard error.

# shellcheck disable=SC2034 # Read by the scripts that source this file.
ROOT=$(readlink -f "$(dirname "${BASH_SOURCE[0]}")/../..")

say() { printf '%s: %s\n' "${0##*/}" "$*" >&2; }

die() {
  say "$@"
  exit 1
}

usage_error() {
  say "$@"
  exit 2
}

has_command() { command -v "$1" >/dev/null; }

# Prints the comment that opens the running script.
print_help() { sed -n '2,/^[^#]/s/^# \?//p' "$0"; }

# Bazel turns Ctrl-C into an exit code, after which Bash would carry on.
trap 'exit 130' INT

# with_lock NAME COMMAND...
# Runs the command when no other script of this checkout holds that lock. The command may take it again.
with_lock() (
  local held=STABLEMATE_HOLDS_${1//[^a-z]/_}
  if [[ ! ${!held:-} ]]; then
    mkdir -p "$ROOT/.cache/locks" && exec 8>"$ROOT/.cache/locks/$1" && flock 8 || exit
    export "$held=1"
  fi
  # A program that outlives the command must not inherit the lock.
  ("${@:2}") 8>&-
)

# Sets STABLEMATE_BIN, unless it is set, to the binary as built now.
export_server_binary() {
  if [[ -z ${STABLEMATE_BIN:-} ]]; then
    "$ROOT/tools/run" --version >/dev/null
    STABLEMATE_BIN=$ROOT/bazel-bin/tools/cli/stablemate
  fi
  STABLEMATE_BIN=$(realpath "$STABLEMATE_BIN")
  export STABLEMATE_BIN
}

# A package takes its version from the source, and must not hold an older binary.
check_binary_version() {
  local version
  version=$(sed -n 's/.*kVersion\[\] = "\(.*\)";/\1/p' "$ROOT/tools/version.h")
  [[ $("$STABLEMATE_BIN" --version) == "$version" ]] ||
    die "$STABLEMATE_BIN is not version $version, which tools/version.h names"
}
