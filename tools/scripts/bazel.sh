# shellcheck shell=bash
# Runs Bazel on this checkout, from any directory.

bazel() (
  if [[ $ROOT == *" "* ]]; then enter_linked_workspace; else cd "$ROOT"; fi || exit
  exec bazel "$@" </dev/null
)

# Bazel 4 cannot work in a path with a space, so it gets a folder of links.
enter_linked_workspace() {
  local workspace entry name
  workspace=$HOME/.cache/stablemate/workspaces/$(b2sum --length=64 <<<"$ROOT" | cut -d ' ' -f 1)
  mkdir -p "$workspace" && cd "$workspace" || return
  find . -maxdepth 1 -xtype l -delete
  for entry in "$ROOT"/* "$ROOT"/.bazel*; do
    name=${entry##*/}
    [[ $name == bazel-* || -e $name ]] || ln -sfn "$entry" "$name"
  done
  for name in bazel-bin bazel-testlogs; do
    [[ $ROOT/$name -ef $name ]] || ln -sfn "$workspace/$name" "$ROOT/$name"
  done
}
