# shellcheck shell=bash
# Runs Bazel on this checkout, from any directory.

bazel() (
  if [[ $ROOT == *" "* ]]; then enter_linked_workspace; else cd "$ROOT"; fi || exit
  exec bazel "$@" </dev/null
)

# Not //..., which from another output base would follow the bazel-* links.
# shellcheck disable=SC2034 # Read by the scripts that source this file.
CPP_TARGETS=(//{engine,oracles,service,tests,tools}/...)

# bazel_apart NAME COMMAND ARGS...
# Uses an output base of its own, and makes no links, so that the normal build stays as it is.
bazel_apart() {
  bazel --output_base="$HOME/.cache/stablemate/$1/$(b2sum --length=64 <<<"$ROOT" | cut -d ' ' -f 1)" \
    --max_idle_secs=60 "$2" --experimental_convenience_symlinks=ignore "${@:3}"
}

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

# Builds the headers that protoc writes, unless a calling script has done so.
build_generated_headers() {
  local headers
  [[ ! ${STABLEMATE_HEADERS_BUILT:-} ]] || return 0
  # With --keep_going, a broken package fails only the files that need its headers.
  mapfile -t headers < <(bazel query --keep_going --noshow_progress \
    'filter("\.(h|inc)$", kind("generated file", //...:*))')
  if ((${#headers[@]})); then
    bazel build --noshow_progress --show_result=0 --ui_event_filters=-info "${headers[@]}" || return
  fi
  export STABLEMATE_HEADERS_BUILT=1
}
