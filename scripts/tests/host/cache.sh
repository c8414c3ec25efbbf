#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The cache must never hand out an entry that was left half-built, or build one twice at once.

source "$(dirname "$0")/../lib.sh"

export SERDES_CACHE=$SCRATCH/cache SERDES_BUILD=$SCRATCH/build

# fetch NAME SHELL_CODE, as a process of its own like any `make`.
fetch() {
	# shellcheck disable=SC2016
	exec bash -c 'source "$1"; cached "$2" step "Test build" bash -ec "$3"' - "$ROOT/scripts/lib.sh" "$@"
}

fetched() (
	fetch "$@"
)

# A build that stops halfway until it is told to go on, or the test has ended.
halfway="echo \$\$ >>$SCRATCH/builders; touch half
	while [[ -d $SCRATCH && ! -e $SCRATCH/go ]]; do sleep 0.05; done; touch whole"

check "a failed build fails, with the end of its log" \
	refuses '^the cause$' fetched failed 'touch half; echo the cause; false'
check "the next one starts afresh" fetched failed 'test ! -e half; touch whole'
check "a finished entry is not built again" prints "^$SERDES_CACHE/failed$" fetched failed false

fetch killed "$halfway" &>/dev/null &
first=$!
wait_for test -e "$SERDES_CACHE/killed/half"
kill -KILL "$(<"$SCRATCH/builders")" "$first"
wait "$first" 2>/dev/null || true
check "a killed build is done again, afresh" fetched killed 'test ! -e half; touch whole'
check "... to its end" test -e "$SERDES_CACHE/killed/whole"

# The first caller is killed too, but its build runs on and must keep the second one out.
rm "$SCRATCH/builders"
fetch shared "$halfway" &>/dev/null &
first=$!
wait_for test -e "$SERDES_CACHE/shared/half"
kill -KILL "$first"
wait "$first" 2>/dev/null || true
fetch shared "$halfway" &>"$SCRATCH/second" &
second=$!
check "a second caller waits" wait_for contains "$SCRATCH/second" 'Waiting for another build'
touch "$SCRATCH/go"
check "... and succeeds" wait "$second"
check "... with the whole entry" test -e "$SERDES_CACHE/shared/whole"
check "... which was built once" equal "$(wc -l <"$SCRATCH/builders")" 1
