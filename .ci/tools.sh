# shellcheck shell=bash
# Sourced from the root of the checkout by .ci/run and the checks, so that each check also runs alone.

export TETCHAM=${TETCHAM:-$PWD/target/release/tetcham}
# An internal error fails the check, and is not rescued by a plainer way to mesh.
export TETCHAM_FAIL_ON_BUG=1
export PYTHONDONTWRITEBYTECODE=1

# Installs those of the Debian packages that are missing.
install_packages() {
  local package missing=() as_root=()
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  ((EUID == 0)) || as_root=(sudo)
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

# Puts an environment with .ci/requirements.txt first on the path.
use_python_tools() {
  local venv=${XDG_CACHE_HOME:-$HOME/.cache}/tetcham-ci
  if ! cmp -s .ci/requirements.txt "$venv/requirements.txt"; then
    python3 -m venv "$venv"
    "$venv/bin/pip" install --quiet --disable-pip-version-check --no-compile -r .ci/requirements.txt
    cp .ci/requirements.txt "$venv/"
  fi
  export PATH=$venv/bin:$PATH
}
