# shellcheck shell=bash
# The Node client's packages, installed on first use, and its linters.

NODE_CLIENT=$ROOT/tools/clients/node

# in_node_client COMMAND...
# Runs a command in the client's folder, with its tools on the PATH.
in_node_client() (
  cd "$NODE_CLIENT" && "$ROOT/tools/debian/install" node || exit
  export npm_config_update_notifier=false npm_config_audit=false npm_config_fund=false
  if ! cmp -s package-lock.json node_modules/.installed; then
    say "installing the Node client's packages from npm"
    npm ci --ignore-scripts --loglevel=error >&2 && cp package-lock.json node_modules/.installed || exit
  fi
  PATH=$NODE_CLIENT/node_modules/.bin:$PATH "$@"
)

# The linters take in the whole client, whichever of its files they are given.
generate_node_types() { in_node_client npm run --silent generate; }
tsc_client() { generate_node_types && in_node_client tsc --noEmit; }
eslint_client() { generate_node_types && in_node_client eslint --max-warnings 0 src tests; }
