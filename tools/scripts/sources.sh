# shellcheck shell=bash
# Finds the files to lint or format.

# select_sources [PATH...]
# Sorts the files under the paths, or in the whole checkout, into the arrays
# below, relative to the root. New files count, unless Git ignores them.
select_sources() {
  cpp_files=() bazel_files=() proto_files=() python_files=() shell_files=()
  go_files=() go_stub_files=() python_stub_files=() typescript_files=() page_files=()
  local path file paths=()
  for path in "$@"; do
    [[ -e $path ]] || usage_error "$path: no such file or folder"
    file=$(realpath --relative-base="$ROOT" -- "$path")
    [[ $file != /* ]] || usage_error "$path: outside $ROOT"
    paths+=("$file")
  done
  while IFS= read -rd '' file; do
    [[ -f $ROOT/$file ]] || continue
    case /$file in
      *.cc | *.h) cpp_files+=("$file") ;;
      */BUILD | */WORKSPACE | *.bazel | *.bzl) bazel_files+=("$file") ;;
      /proto/*.proto | *.pb.go) go_stub_files+=("$file") ;;&
      /proto/*.proto) python_stub_files+=("$file") ;;&
      */src/stablemate/v1/*) python_stub_files+=("$file") ;;
      /tools/web/page/*) page_files+=("$file") ;;
      *.go) go_files+=("$file") ;;
      *.ts) typescript_files+=("$file") ;;
      *.proto) proto_files+=("$file") ;;
      *.py) python_files+=("$file") ;;
      *.sh) shell_files+=("$file") ;;
      *) if is_shell_script "$ROOT/$file"; then shell_files+=("$file"); fi ;;
    esac
  done < <(git -C "$ROOT" --literal-pathspecs ls-files -z --cached --others \
    --exclude-standard -- "${paths[@]}")
  wait $! || die "cannot list the files: $ROOT must be a Git checkout"
}

is_shell_script() {
  local first_line pattern='^#!.*[/ ](ba)?sh( |$)'
  read -rn 80 first_line <"$1" && [[ $first_line =~ $pattern ]]
}
