#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# `serdes check` gives each board the verdict that the guest tests hold the drivers to, and has
# nothing to say about the kernel's own boards. A bad board's `// fault: TEXT` line must be in
# the report. No board has a slip, so a `spelling` finding is a property that the tool has yet to
# learn, in scripts/serdes/src/check/slips.rs.

source "$(dirname "$0")/../devicetree/lib.sh"

setup_tool
setup_dtc
need_qemu

# verdict STATUS TEXT ARGUMENT...
verdict() {
	local status=0
	"$SERDES" check "${@:3}" >"$SCRATCH/report" || status=$?
	cat "$SCRATCH/report"
	equal $status "$1" && contains "$SCRATCH/report" '^[0-9]+ chains?, ' &&
		fails grep -F '[spelling]' "$SCRATCH/report" &&
		grep -qiF -e "$2" <<<"$(sed -n '/^fault/,$p' "$SCRATCH/report")"
}

# judge OVERLAY STATUS
judge() {
	local stem=$SCRATCH/board text
	text=$(sed -n 's,^// fault: ,,p' "$1")
	build_board "$1" "$stem" &&
		verdict "$2" "$text" "$stem.dtb" && sort "$SCRATCH/report" >"$SCRATCH/merged" &&
		# fdtoverlay is the reference for the tool's own overlay code. It reverses sibling nodes.
		verdict "$2" "$text" "$stem.base.dtb" "$stem.dtbo" &&
		sort "$SCRATCH/report" | diff "$SCRATCH/merged" -
}

cd "$ROOT" || exit
odd=scripts/tests/boards/odd/display
for board in dts/*.dtso scripts/tests/boards/{good,lying}/*.dtso \
	"$odd"-{{,lvds-}clock-range,converter,ds99r-de-low,encoder,shared-powerdown}.dtso; do
	check "$board is clean" judge "$board" 0
done
for board in scripts/tests/boards/bad/*.dtso "$odd"-clock-apart.dtso; do
	check "$board is at fault" judge "$board" 1
done

boards=$(kernel_boards 60)
for board in "$boards"/*.dtb; do
	check "nothing to say about ${board##*/}" silent "$SERDES" check "$board"
done
