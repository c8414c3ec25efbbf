#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Times `serdes check`, start-up included, on every fourth of the kernel's arm64 boards. A board's
# time is the best of three runs, so that other load on the machine counts for little.

source "$(dirname "$0")/../tests/devicetree/lib.sh"

setup_tool
setup_dtc
boards=$(kernel_boards 4)

for board in "$boards"/*.dtb; do
	best=
	for _ in 1 2 3; do
		start=${EPOCHREALTIME/[.,]/}
		"$SERDES" check "$board" &>>"$SCRATCH/said" || echo "$board failed" >>"$SCRATCH/said"
		took=$((${EPOCHREALTIME/[.,]/} - start))
		((${best:-took} < took)) || best=$took
	done
	echo "$best ${board##*/}"
done | sort -n >"$SCRATCH/times"

awk '{ time[NR] = $1 / 1000; name = $2 } END {
	printf "%d boards: median %.1f ms, slowest %.1f ms (%s)\n", NR, time[int((NR + 1) / 2)], time[NR], name
}' "$SCRATCH/times"
check "no fault and no crash" silent cat "$SCRATCH/said"
check "each board takes under 50 ms" at_most "$(tail -n 1 "$SCRATCH/times" | cut -d ' ' -f 1)" 49999
