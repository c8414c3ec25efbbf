#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Tries `serdes plan` on each timing node, and `serdes check` on each panel, of the kernel's Arm
# and arm64 boards. Of the boards that include a file with a panel, it compiles one.

source "$(dirname "$0")/../tests/devicetree/lib.sh"

setup_tool
setup_dtc
find_python

panels() {
	"$PYTHON" "$HERE/panels.py" "$1" "$KERNEL_TREE" "${@:2}"
}

compile_panel_boards() {
	local source name
	panels list >sources
	while read -r source; do
		name=${source#*/arch/}
		name=${name//\//-}
		compile_dts "$source" "$name.dtb" -q
		"$DTC" -q -I dtb -O dts -o "$name.txt" "$name.dtb"
	done <sources
}

key=$({ source_identity && panels list; } | digest)
boards=$(cached "panel-boards-$key" step "Compiling the boards with panels" compile_panel_boards)
panels measure "$boards" "$SERDES" | tee "$SCRATCH/results"

"$ROOT/scripts/serdes/tables.py" "$KERNEL_TREE" "$SCRATCH"
for table in panels standards; do
	cmp -s {"$SCRATCH","$ROOT/scripts/serdes/src/mode"}/$table.txt ||
		say "note: scripts/serdes/tables.py gives another $table.txt for this kernel"
done

check "plan takes every timing node" fails grep '^refused:' "$SCRATCH/results"
check "check knows the mode of 90% of the parallel and LVDS panels" \
	contains "$SCRATCH/results" '^check knows .*: (9[0-9]|100)\.[0-9]%'
check "check finds no false fault" fails grep '^false:' "$SCRATCH/results"
