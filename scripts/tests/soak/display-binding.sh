# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2086
# board: none
# cmdline: fw_devlink=permissive
# overlays: scripts/tests/boards/good/display-small.dtso scripts/tests/boards/good/display-sense.dtso scripts/tests/boards/good/display-ds99r-small.dtso
# timeout: 7200
#
# Each driver is unbound and bound 1,000 times, with the display on, off or gone.

. /src/scripts/tests/guest/display/lib.sh

# Ten cycles, with the picture checked after the last.
ten_cycles() {
	random 3
	# shellcheck disable=SC2154
	case $random in
	0) start && repeat 10 rebind "$@" && wait_for lit && stop ;;
	1) repeat 10 rebind "$@" && shows ;;
	2) sim_unbind display && repeat 10 rebind "$@" && sim_bind display && shows ;;
	esac
}

board small
check "DS90C387R: 1,000 cycles" repeat 100 ten_cycles $TX
check "DS90CR286A: 1,000 cycles" repeat 100 ten_cycles $RX
check "off afterwards" off tx rx
board ds99r-small 6
check "DS99R101: 500 cycles" repeat 50 ten_cycles $SER
check "DS99R102: 500 cycles" repeat 50 ten_cycles $DESER
check "off afterwards" off ser deser
