# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# A thousand unbinds and binds, idle, in mid-stream or with the node open.
#
# board: none
# modules: serdes_sim ds90ur910q
# overlays: scripts/tests/boards/good/camera-*.dtso
# timeout: 7200

. /src/scripts/tests/guest/camera/lib.sh

rebind() {
	unbind_chip && bind "$BUS" ds90ur910q "$CHIP"
}

# Ten cycles, with the picture checked after the last.
ten_cycles() {
	random 3
	# shellcheck disable=SC2154
	case $random in
	0) repeat 10 rebind ;;
	1) start_stream && repeat 10 rebind && fails finish stream ;;
	2) in_background watch watch "$SUBDEV" && repeat 10 rebind && finish watch ;;
	esac && find_nodes && works
}

board camera-small
check "1,000 cycles" repeat 100 ten_cycles
board camera-no-bus
check "300 cycles with no bus" repeat 30 ten_cycles
