# shellcheck shell=bash
# The packages of the Node client and of the web page, installed on first use, and their linters.

NODE_CLIENT=$ROOT/tools/clients/node
WEB_PAGE=$ROOT/tools/web/page

# in_npm_project FOLDER COMMAND...
# Runs a command in that folder, with its tools on the PATH. Commands take turns in
# a folder, since most of them rewrite its generated files.
in_npm_project() { with_lock "${1##*/}" in_locked_npm_project "$@"; }

in_locked_npm_project() (
  cd "$1" && "$ROOT/tools/debian/install" node || exit
  export npm_config_update_notifier=false npm_config_audit=false npm_config_fund=false
  if ! cmp -s package-lock.json node_modules/.installed; then
    say "installing the packages of ${1#"$ROOT"/} from npm"
    npm ci --ignore-scripts --loglevel=error >&2 && cp package-lock.json node_modules/.installed || exit
  fi
  PATH=$1/node_modules/.bin:$PATH "${@:2}"
)

in_node_client() { in_npm_project "$NODE_CLIENT" "$@"; }

# The linters take in a whole project, whichever of its files they are given.
with_types() { in_npm_project "$1" generate_then "${@:2}"; }
generate_then() { npm run --silent generate && "$@"; }
tsc_client() { with_types "$NODE_CLIENT" tsc --noEmit; }
eslint_client() { with_types "$NODE_CLIENT" eslint --max-warnings 0 src tests; }
tsc_page() { with_types "$WEB_PAGE" tsc; }
eslint_page() { with_types "$WEB_PAGE" eslint --max-warnings 0 src types.d.ts; }
prettier_page() { in_npm_project "$WEB_PAGE" prettier "$1" --log-level warn src types.d.ts; }
