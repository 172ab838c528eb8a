# shellcheck shell=bash
# The Go client's linters.

GO_CLIENT=$ROOT/tools/clients/go

# Go commands take turns, or each would compile the same libraries.
in_go_client() (cd "$GO_CLIENT" && "$ROOT/tools/debian/install" go && with_lock go "$@")

# These two take in the whole client, whichever files they are given.
go_vet() { in_go_client go vet ./...; }
go_stubs_are_fresh() { in_go_client "$GO_CLIENT/generate" --check; }

# gofmt_check FILE...
gofmt_check() {
  local changes
  changes=$(in_go_client gofmt -d "${@/#/$ROOT/}") && [[ -z $changes ]] && return
  echo "$changes"
  return 1
}
