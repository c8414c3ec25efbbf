#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# `make test` must count right, and fail on a job that fails in any way.

source "$(dirname "$0")/../lib.sh"

job() {
	printf 'source %q\n%s\n' "$ROOT/scripts/tests/lib.sh" "$2" >"$SCRATCH/tests/host/$1.sh"
}

suite() {
	SERDES_TESTS=$SCRATCH/tests SERDES_BUILD=$SCRATCH/build SERDES_CACHE=$SCRATCH/cache \
		"$ROOT/scripts/suite.sh" test "$@"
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

job partly 'check one true; skip two some-driver'
job wholly 'skip one some-driver'
job vague 'check one true; skip two'
job quits 'skip one some-driver; exit 1'
check "a skip is counted apart" prints '^1 passed, 0 failed, 1 skipped$' suite host/partly
check "... and shown with its driver" prints 'skipped - two .* no some-driver$' suite host/partly
check "a whole job may be skipped" prints '^2 passed, 0 failed, 1 skipped$' suite host/good host/wholly
check "... but not a whole run" refuses '^0 passed, 0 failed, 1 skipped$' suite host/wholly
check "a skip that names no driver fails" refuses '^1 passed, 1 failed$' suite host/vague
check "a skip does not excuse a job that dies" refuses '^0 passed, 1 failed, 1 skipped$' suite host/quits

job order-brief 'check one true'
job order-long 'check one true'
job order-new 'check one true'
echo 4000 >"$SCRATCH/cache/times/host/order-brief"
echo 8000 >"$SCRATCH/cache/times/host/order-long"
check "a new job starts first, and then the longest" \
	equal "$(JOBS=1 suite host/order | grep -o 'order-[a-z]*' | xargs)" "order-new order-long order-brief"
check "a job's time is noted" test -s "$SCRATCH/cache/times/host/order-new"
check "... and a long one forgotten slowly" equal "$(<"$SCRATCH/cache/times/host/order-long")" 6000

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
