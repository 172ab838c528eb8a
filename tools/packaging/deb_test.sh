#!/bin/bash
# Builds the Debian package, unpacks it in a temporary folder and uses it there.
# shellcheck disable=SC2317 # The checks are called through `check`.
set -euo pipefail
source "$(dirname "$(readlink -f "$0")")/../scripts/common.sh"

work=$(mktemp -d)
# The tally goes too, if this script is the one that made it.
source "$ROOT/tools/scripts/tally.sh"
trap 'rm -rf "$work" ${owns_tally:+"$STABLEMATE_TALLY"}' EXIT

# Compressing it hard would only take time.
package=$(DPKG_DEB_COMPRESSOR_LEVEL=0 "$ROOT/tools/packaging/deb" "$work")
tree=$work/unpacked
binary=$tree/usr/bin/stablemate
dpkg-deb --raw-extract "$package" "$tree"
cd "$tree/usr/share/doc/stablemate"

# Keeps the pairs of a printed result, and its guarantee.
answer() { sed -n '/^player  *arm/,/^Certified/p' | awk '{ print $1, $2 }'; }

# The README's command must certify the matching that the manual shows for it.
runs_the_readme_job() {
  local words result
  read -ra words < <(grep -m 1 '^tools/run learn' README.md) &&
    result=$(env -i timeout 60 "$binary" "${words[@]:1}") &&
    [[ $result == *Certified:* ]] &&
    diff <(answer <docs/cli.md) <(answer <<<"$result")
}

# The packages of a comma-separated field, without their versions.
names() { tr , '\n' | awk 'NF { print $1 }'; }

depends_on_every_library() {
  local depends libraries library owners owner status=0
  depends=$(dpkg-deb --field "$package" Depends | names)
  libraries=$(objdump -p "$binary" | awk '$1 == "NEEDED" { print $2 }')
  [[ $libraries ]] || return 1
  owners=$(dpkg-query --search "*/$(uname -m)-linux-gnu/*.so*")
  for library in $libraries; do
    owner=$(awk -F '[:/]' -v name="$library" '$NF == name && $(NF - 1) ~ /-linux-gnu$/ { print $1 }' <<<"$owners")
    # Depends may name a virtual package that the owner provides.
    if [[ -z $owner ]] ||
      ! dpkg-query --show --showformat '${Package},${Provides}' "$owner" | names | grep -qxF "$depends"; then
      say "Depends lacks ${owner:-the package} of $library"
      status=1
    fi
  done
  return "$status"
}

has_protos_that_compile() {
  protoc -I "$tree/usr/include" --descriptor_set_out=/dev/null stablemate/v1/service.proto
}

has_a_unit_that_is_not_enabled() {
  grep -q '^ExecStart=/usr/bin/stablemate serve' "$tree/lib/systemd/system/stablemate.service" &&
    [[ -z $(find "$tree" -name '*.wants') ]]
}

has_a_stripped_binary() {
  local sections
  sections=$(readelf --section-headers "$binary") && [[ $sections != *.symtab* ]]
}

check "deb: the README's job" runs_the_readme_job
check "deb: Depends" depends_on_every_library
check "deb: .proto files" has_protos_that_compile
check "deb: systemd unit" has_a_unit_that_is_not_enabled
check "deb: stripped" has_a_stripped_binary
finish
