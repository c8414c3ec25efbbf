# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# The Python tools of requirements.txt, in a virtual environment of their own.

# dtschema's pylibfdt is built from source.
PYTHON_NEEDS=(gcc swig python3-dev='/usr/include/python3*/Python.h'
	python3-venv='/usr/lib*/python3*/ensurepip' ca-certificates='/etc/ssl/certs/*')

install_python_tools() {
	"$1" -m venv .
	bin/pip install --require-virtualenv -r "$ROOT/scripts/setup/requirements.txt"
}

# Sets PYTHON to the system's interpreter, which is the one that sees Debian's packages.
find_python() {
	PYTHON=python3
	if is_debian; then
		PYTHON=/usr/bin/python3
	fi
	need python3="$PYTHON"
}

# Puts dt-validate, yamllint, ruff, mypy, sphinx-build and their python3 first on PATH.
setup_python() {
	local key tools
	find_python
	need "${PYTHON_NEEDS[@]}"
	key=$({ "$PYTHON" --version && cat "$ROOT/scripts/setup/requirements.txt"; } | digest)
	tools=$(cached "python-$key" step "Installing the Python tools" install_python_tools "$PYTHON")
	PATH=$tools/bin:$PATH
}

# Sets PYTHON to an interpreter that has Pillow.
setup_pillow() {
	find_python
	"$PYTHON" -c 'import PIL' 2>/dev/null || need python3-pil=/nonexistent
}
