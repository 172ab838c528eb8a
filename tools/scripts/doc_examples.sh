# shellcheck shell=bash
# Runs the programs of a page of docs/ as its reader would: in an empty folder, with a real server.

# Moves to an empty folder and starts a server. Both last until the script ends.
enter_empty_project() {
  local line
  unset STABLEMATE_TOKEN
  project=$(mktemp -d)
  trap 'kill -KILL "${server_pid:-}"; rm -rf "$project"' EXIT
  cd "$project" || exit
  exec {server_output}< <(exec "$STABLEMATE_BIN" serve --listen 127.0.0.1:0 --data-dir .studies --log-level off)
  server_pid=$!
  read -r -t 60 -u "$server_output" line || die "the server did not start"
  server_address=${line#listening on }
}

# code_block PAGE LANGUAGE NUMBER
# Prints a page's block of that language, counting from 1. Fails if there is none.
code_block() {
  awk -v fence="\`\`\`$2" -v wanted="$3" -v address="$server_address" '
    /^```/ { inside = ($0 == fence && ++count == wanted); next }
    inside { gsub(/127\.0\.0\.1:7450/, address); print }
    END { exit count < wanted }' "$ROOT/docs/$1"
}

# follow_install_steps PAGE
follow_install_steps() {
  local steps
  steps=$(code_block "$1" sh 1)
  CHECKOUT=$ROOT bash -euc "${steps//\/path\/to\/stablemate/\"\$CHECKOUT\"}"
}

# expect_output PAGE NUMBER COMMAND...
# Compares what the command prints with the page's `text` block of that number.
expect_output() {
  timeout 300 "${@:3}" >output.txt
  code_block "$1" text "$2" | diff - output.txt || die "example $2 of docs/$1 prints something else"
}
