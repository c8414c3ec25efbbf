#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Times `serdes check`, start-up included, on every fourth of the kernel's arm64 boards. It
# counts CPU time, so that other load on the machine matters little.

source "$(dirname "$0")/../tests/devicetree/lib.sh"

setup_tool
setup_dtc
boards=$(kernel_boards 4)

TIMEFORMAT='%3U %3S'
for board in "$boards"/*.dtb; do
	printf '%s ' "${board##*/}"
	{ time "$SERDES" check "$board" &>>"$SCRATCH/said"; } 2>&1 || echo "$board" >>"$SCRATCH/said"
done | tr , . | awk '{ print int(($2 + $3) * 1000 + 0.5), $1 }' | sort -n >"$SCRATCH/times"

awk '{ ms[NR] = $1; name = $2 } END {
	printf "%d boards: median %d ms, slowest %d ms (%s)\n", NR, ms[int((NR + 1) / 2)], ms[NR], name
}' "$SCRATCH/times"
check "no fault and no crash" silent cat "$SCRATCH/said"
check "each board takes under 50 ms" at_most "$(tail -n 1 "$SCRATCH/times" | cut -d ' ' -f 1)" 49
