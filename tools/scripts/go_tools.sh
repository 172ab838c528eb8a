# shellcheck shell=bash
# The Go client's linters.

GO_CLIENT=$ROOT/tools/clients/go

in_go_client() (cd "$GO_CLIENT" && "$ROOT/tools/debian/install" go && "$@")

# These two take in the whole client, whichever files they are given.
go_vet() { in_go_client go vet ./...; }
go_stubs_are_fresh() { "$GO_CLIENT/generate" --check; }

# gofmt_check FILE...
gofmt_check() {
  local changes
  changes=$(in_go_client gofmt -d "${@/#/$ROOT/}") && [[ -z $changes ]] && return
  echo "$changes"
  return 1
}
