#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# `serdes check` names the cause on each of the rig's display chains that shows no right picture,
# and has no complaint about the others. guest/controllers holds the drivers to the same table.

source "$(dirname "$0")/../devicetree/lib.sh"

setup_tool
setup_dtc
need_qemu
cd "$SCRATCH" || exit

# report OVERLAY: prints what the tool says of that board.
report() {
	build_board "$1" board || die "$1 does not compile"
	"$SERDES" check board.dtb || (($? == 1))
}

for board in "$ROOT"/scripts/tests/boards/rig/controllers-*.dtso; do
	report "$board"
done >rig.txt

# findings CHAIN: each of its nodes has its name.
findings() {
	sed -nE "s,^((fault|warning)\[.*\]): .*[-/]$1([@/].*)?$,\1,p" rig.txt | xargs
}

chains=0 found=0
while read -r name _ _ _ outcome; do
	[[ $outcome != [0-9] ]] || outcome=''
	check "$name: ${outcome:-no complaint}" equal "$(findings "$name")" "$outcome"
	chains=$((chains + 1)) found=$((found + $(wc -w <<<"$outcome")))
done < <(grep '^[^#]' "$ROOT/scripts/tests/guest/controllers/chains.txt")
check "the boards have no other chain" equal "$(grep -cE '^DS9\S+ +\S*/chip-' rig.txt)" $chains
check "and no other finding" equal "$(grep -cE '^(fault|warning)\[' rig.txt)" $found

# drawing FILE ERE: prints the chain with a line that matches, less its nodes' paths.
drawing() {
	awk -v RS= -v wanted="$2" '$0 ~ wanted { print; exit }' "$1" | sed -E 's, +/\S*,,'
}

# is_booted OVERLAY CHAIN
is_booted() {
	report "$ROOT/dts/$1.dtso" >real.txt && contains real.txt '^1 chain, 0 faults, 0 warnings' &&
		diff <(drawing real.txt DS9) <(drawing rig.txt "chip-$2 *\n")
}

check "the i.MX8M Plus overlay has the chain that is booted" \
	is_booted imx8mp-evk-ds90cr286a imx8mp_evk
check "and so has the AM625 one" is_booted k3-am625-sk-ds99r am625_sk
