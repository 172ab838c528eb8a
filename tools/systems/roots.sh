# shellcheck shell=bash
# Other Debian releases in folders, made with debootstrap. Needs root.

SYSTEMS=$HOME/.cache/stablemate/roots

((EUID == 0)) || die "this makes and enters other systems' roots, so run it as root"
# shellcheck disable=SC2153 # common.sh sets ROOT.
"$ROOT/tools/debian/install" systems

# fresh_root SUITE [PACKAGE...]
# Sets `root` to a new copy of a minimal system, with only those packages added.
# It lasts until the script ends, or makes another.
fresh_root() {
  local suite=$1 mirror
  shift
  if [[ ! -e $SYSTEMS/$suite ]]; then
    say "installing Debian $suite in $SYSTEMS"
    # shellcheck disable=SC2016 # apt-get expands it.
    mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | head -n 1)
    rm -rf "$SYSTEMS/$suite.part" && mkdir -p "$SYSTEMS"
    debootstrap --variant=minbase "$suite" "$SYSTEMS/$suite.part" ${mirror:+"$mirror"} >"$SYSTEMS/$suite.log" 2>&1 ||
      die "debootstrap failed; see $SYSTEMS/$suite.log"
    mv "$SYSTEMS/$suite.part" "$SYSTEMS/$suite"
  fi
  remove_root
  root=$(mktemp -d "$SYSTEMS/copy.XXXXXX")
  trap remove_root EXIT
  cp -a "$SYSTEMS/$suite/." "$root"
  # It reaches the registries as this machine does.
  cp -L /etc/resolv.conf /etc/hosts "$root/etc"
  if [[ -d /usr/local/share/ca-certificates ]]; then cp -r /usr/local/share/ca-certificates "$root/usr/local/share"; fi
  if (($#)); then
    in_root apt-get install --yes --quiet --no-install-recommends "$@" >"$SYSTEMS/$suite.log" 2>&1 ||
      die "could not install $*; see $SYSTEMS/$suite.log"
  fi
}

remove_root() { [[ -z ${root:-} ]] || rm -rf --one-file-system "$root"; }

# in_root COMMAND...
# Its mounts and processes end with it.
in_root() {
  local name passed=()
  for name in {http,https,no}_proxy PIP_{CERT,INDEX_URL} NODE_EXTRA_CA_CERTS GOPROXY; do
    [[ -z ${!name:-} ]] || passed+=("$name=${!name}")
  done
  # shellcheck disable=SC2016 # The inner shell expands them.
  unshare --mount --pid --fork --kill-child sh -ec '
    mount --bind "$0" "$0"
    mount --rbind /dev "$0/dev"
    mount -t proc proc "$0/proc"
    chroot "$0" "$@"' "$root" \
    env -i HOME=/root LANG=C.UTF-8 DEBIAN_FRONTEND=noninteractive PATH=/usr/sbin:/usr/bin:/sbin:/bin "${passed[@]}" "$@"
}
