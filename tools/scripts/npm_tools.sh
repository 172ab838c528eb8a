# shellcheck shell=bash
# The tools that Debian lacks, installed from npm on first use.

buf() { npm_tool buf @bufbuild/buf@1.76.0 "$@"; }
buildifier() { npm_tool buildifier @bazel/buildifier@8.2.1 "$@"; }

# npm_tool COMMAND PACKAGE@VERSION ARGS...
npm_tool() {
  local command=$1 package=$2 folder="$ROOT/.cache/npm/${2##*/}"
  shift 2
  if [[ ! -e $folder/installed ]]; then
    say "installing $package from npm"
    mkdir -p "$folder"
    npm install --prefix "$folder" --no-save --no-package-lock --ignore-scripts \
      --no-audit --no-fund --no-update-notifier --loglevel=error "$package" >&2 || return
    touch "$folder/installed"
  fi
  "$folder/node_modules/.bin/$command" "$@"
}
