# What the scripts beside this file share. Source it.
# shellcheck shell=bash
set -euo pipefail

say() { printf '== %s\n' "$*" >&2; }

die() {
  printf '%s: %s\n' "${0##*/}" "$*" >&2
  exit 1
}

# Prints a name for the checkout. ParaView's CMake macros do not quote paths for the shell, so one
# with unusual characters is reached through a link.
find_root() {
  local real links link owner=$EUID
  real=$(CDPATH='' cd -- "$(dirname -- "${BASH_SOURCE[0]}")/.." && pwd -P)
  if [[ $real != *[^[:alnum:]/._+-]* ]]; then
    printf '%s\n' "$real"
    return
  fi
  # Under sudo the name stays the owner's, or all would be built again. Linux lets root follow
  # another's link only outside /var/tmp itself.
  ((owner)) || owner=$(stat -c %u -- "$real")
  links=/var/tmp/isosight-$owner
  [[ -e $links ]] || { mkdir -m 755 "$links" && chown -h "$owner" "$links"; }
  [[ ! -L $links && $(stat -c %u "$links") == "$owner" ]] ||
    die "$links should be a directory of user $owner"
  link=$links/$(sha256sum <<<"$real" | cut -c 1-16)
  [[ -L $link ]] || ln -sT -- "$real" "$link"
  [[ $(readlink "$link") == "$real" ]] || die "$link should be a link to $real"
  printf '%s\n' "$link"
}

root=$(find_root)
build=$root/build
jobs=${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}
export ISOSIGHT_PLUGIN=$build/lib/IsoSight/IsoSight.so ISOSIGHT_TOOL=$build/bin/isosight

# Prints the comment at the head of the running script, and exits with the given status.
usage() {
  sed -n '2,/^$/s/^# \?//p' "$0" >&$(($1 ? 2 : 1))
  exit "$1"
}

as_root() {
  if ((EUID == 0)); then
    "$@"
  elif command -v sudo >/dev/null; then
    sudo "$@"
  else
    die "there is no sudo here. Run this as root, then try again: $*"
  fi
}

# install_packages LIST... installs what is missing of packages/LIST.txt and LIST.RELEASE.txt.
install_packages() {
  if ! command -v apt-get >/dev/null; then
    say "This is not Debian: install the like of Utilities/packages/ ($*) yourself"
    return
  fi
  local list package release missing=()
  release=$(sed -n 's/^VERSION_CODENAME=//p' /etc/os-release)
  for list in "$@" "${@/%/.$release}"; do
    [[ $list != *.* || -e $root/Utilities/packages/$list.txt ]] || continue
    while read -r package; do
      [[ -z $package || $package == '#'* ]] && continue
      [[ $(dpkg-query -Wf '${db:Status-Status}\n' "$package" 2>/dev/null) =~ (^|$'\n')installed ]] ||
        missing+=("$package")
    done <"$root/Utilities/packages/$list.txt"
  done
  ((${#missing[@]})) || return 0
  say "Installing ${missing[*]}"
  # One unreachable source need not stop us. If it matters, the next command fails.
  as_root apt-get update -q >&2 || true
  # python3-paraview conflicts with python3-vtk9, and removing that is for its owner to decide.
  as_root env DEBIAN_FRONTEND=noninteractive \
    apt-get install -qy --no-install-recommends --no-remove "${missing[@]}" >&2
}

# install_wheel DIRECTORY NAME==VERSION... gives those packages a virtual environment of their own.
install_wheel() {
  local stamp=$1/installed-${*:2}
  [[ -e $stamp ]] && return
  say "Installing ${*:2} from PyPI"
  /usr/bin/python3 -m venv --clear "$1" &&
    "$1/bin/python" -m pip install --quiet --no-deps --only-binary :all: "${@:2}" >&2 &&
    touch "$stamp"
}

# configure DIRECTORY [CMAKE_OPTION...]
# ParaView's package reports dozens of libraries that we never link, so only a failure is shown.
configure() {
  mkdir -p "$1"
  CMAKE_GENERATOR=${CMAKE_GENERATOR:-Ninja} cmake -S "$root" -B "$@" >"$1/configure.log" 2>&1 || {
    cat "$1/configure.log" >&2
    die "CMake could not configure $1"
  }
}

# compile DIRECTORY [CMAKE_OPTION...]
compile() {
  say "Building in $1"
  configure "$@"
  cmake --build "$1" --parallel "$jobs" >&2
}

# run_tests DIRECTORY [CTEST_OPTION...]
# There is one more test at a time than there are cores, since some wait for a server or a window.
run_tests() {
  (cd "$1" && ctest --output-on-failure --no-tests=error --parallel $((jobs + 1)) "${@:2}")
}

has_display() { xdpyinfo >/dev/null 2>&1; }

# Runs a command on the user's display, or else on a virtual one.
with_display() {
  if has_display; then
    "$@"
  else
    xvfb-run --auto-servernum --server-args='-screen 0 1600x1400x24 -noreset -nolisten tcp' "$@"
  fi
}
