# shellcheck shell=bash
# The virtual environment of the Python tests, linters and packages, made on first use.

PYTHON_CLIENT=$ROOT/tools/clients/python

ruff() { venv_python -m ruff "$@"; }

# venv_python ARGS...
venv_python() {
  local requirements=$PYTHON_CLIENT/requirements-dev.txt key folder
  key=$(cat "$requirements" <(python3 -VV) | sha256sum)
  folder=$HOME/.cache/stablemate/python/${key:0:16}
  if [[ ! -e $folder/installed ]]; then
    "$ROOT/tools/debian/install" python && mkdir -p "${folder%/*}" || return
    (
      flock 9
      [[ ! -e $folder/installed ]] || exit 0
      say "installing the packages of ${requirements#"$ROOT"/}"
      python3 -m venv --clear "$folder" &&
        "$folder/bin/python" -m pip install --quiet --disable-pip-version-check --no-compile \
          --requirement "$requirements" &&
        touch "$folder/installed"
    ) 9>"$folder.lock" >&2 || return
  fi
  # Modules are compiled on first use, which saves time only if the result is kept.
  env -u PYTHONDONTWRITEBYTECODE "$folder/bin/python" "$@"
}

python_stubs_are_fresh() { "$PYTHON_CLIENT/generate" --check; }

# run_pytest SUITE ARGS...
# Records each test with tools/scripts/tally.sh.
run_pytest() {
  local suite=$1 report status=0
  shift
  report=$(mktemp)
  venv_python -m pytest --quiet --junitxml="$report" "$@" || status=1
  record_junit "$suite" "$report" || status=1
  rm -f "$report"
  return "$status"
}

# mypy_strict FILE...
# Checks the files that are not tests.
mypy_strict() {
  local file sources=()
  for file in "$@"; do
    [[ /$file == */tests/* ]] || sources+=("$file")
  done
  ((${#sources[@]})) || return 0
  venv_python -m mypy --config-file "$ROOT/.mypy.ini" "${sources[@]}"
}
