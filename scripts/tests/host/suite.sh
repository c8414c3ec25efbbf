#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# `make test` must count right, and fail on a job that fails in any way.

source "$(dirname "$0")/../lib.sh"

job() {
	printf 'source %q\n%s\n' "$ROOT/scripts/tests/lib.sh" "$2" >"$SCRATCH/tests/host/$1.sh"
}

suite() {
	SERDES_TESTS=$SCRATCH/tests SERDES_BUILD=$SCRATCH/build "$ROOT/scripts/suite.sh" test "$@"
}

mkdir -p "$SCRATCH/tests/host"
job good 'check one true; check two equal a a'
job wrong 'check one true; check two equal a b; check three true'
job silent 'true'
job dies 'check one true; exit 1'
job misspelt 'check one true; echo "/script: line 3: chekc: not found"'

check "a good job passes" prints '^2 passed, 0 failed$' suite host/good
check "a failed check fails, and the rest still run" refuses '^2 passed, 1 failed$' suite host/wrong
check "... and its output is shown" refuses "got 'a', wanted 'b'" suite host/wrong
check "a job with no check fails" refuses '^0 passed, 1 failed$' suite host/silent
check "a job that dies fails" refuses '^1 passed, 1 failed$' suite host/dies
check "a misspelt command fails" refuses '^1 passed, 1 failed$' suite host/misspelt
check "the counts add up" refuses '^6 passed, 4 failed$' suite host/
check "a name that matches nothing fails" refuses "no job's name" suite host/absent

# Each of these must be false, which `fails` cannot be trusted to say of itself.
untrue() {
	! ("$@")
}

check "fails wants a failure" untrue fails true
check "fails does not take a missing command for one" untrue fails "$SCRATCH/absent"
check "prints wants success" untrue prints x sh -c 'echo x; false'
check "prints wants a match" untrue prints x echo y
check "refuses wants a failure" untrue refuses x echo x
check "at_most compares" untrue at_most 5 4
check "at_most wants a number" untrue at_most '' 4
check "contains wants the file" untrue contains "$SCRATCH/absent" .
check "wait_for gives up" untrue wait_for 0 false
