# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# For host tests to source: the set-up functions, the checks, and an empty SCRATCH folder.

source "$(dirname "${BASH_SOURCE[0]}")/../setup/all.sh"
source "$ROOT/scripts/tests/check.sh"

end_test() {
	local status=$?
	[[ ! -e $SCRATCH/failed ]] || status=1
	rm -rf "$SCRATCH"
	exit "$status"
}

SCRATCH=$(mktemp -d)
trap end_test EXIT
