# Sourced by the other scripts. prepare [EXTRAS] makes or reuses .venv and installs the project.
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
venv="$root/.venv"

prepare() {
    local stamp="$venv/.installed${1:+-$1}"
    if ! python3 -c 'import sys; sys.exit(sys.version_info < (3, 11))'; then
        echo "error: python3 must be Python 3.11 or later" >&2
        exit 2
    fi
    [ -x "$venv/bin/pip" ] || python3 -m venv "$venv"
    if ! cmp -s "$root/pyproject.toml" "$stamp"; then
        echo "Installing into $venv ..." >&2
        "$venv/bin/python" -m pip install --quiet --disable-pip-version-check -e "$root${1:+[$1]}" >&2
        cp "$root/pyproject.toml" "$stamp"
    fi
}
