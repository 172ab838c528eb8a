#!/bin/bash
# Runs the commands of docs/tutorial.md, and checks that its final list is theirs.
set -euo pipefail
source "$(dirname "$(readlink -f "$0")")/common.sh"
source "$ROOT/tools/scripts/doc_examples.sh"

export_server_binary
enter_empty_project
cp "$ROOT"/docs/example/programme/* .

# shellcheck disable=SC2317 # The page calls it.
stablemate() {
  if [[ $1 == study ]]; then set -- "$@" --server "$server_address"; fi
  "$STABLEMATE_BIN" "$@"
}

page=$ROOT/docs/tutorial.md
awk '/^```/ { inside = $0 == "```sh"; next } inside' "$page" >commands.sh
# shellcheck disable=SC1091 # It is written just above.
source commands.sh >output.txt
for said in 'and 1 correction' 'Player "gus" left' 'Player "jo" joined'; do
  grep -qF "$said" output.txt || die "the tutorial never says: $said"
done
diff <(sed -n '/^player  /,/^$/p' "$page") <(sed -n '/^player  /,/^$/p' output.txt)
