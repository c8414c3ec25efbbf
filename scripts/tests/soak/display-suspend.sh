# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2086
# board: none
# cmdline: fw_devlink=permissive
# overlays: scripts/tests/boards/good/display-small.dtso scripts/tests/boards/good/display-sense.dtso scripts/tests/boards/good/display-ds99r-small.dtso
# timeout: 7200
#
# A hundred system suspends with the rails cut, with the display on or off.

. /src/scripts/tests/guest/display/lib.sh

sleeps() {
	random 2
	# shellcheck disable=SC2154
	case $random in
	0) start && suspend_system && wait_for lit && stop ;;
	1) suspend_system && shows ;;
	esac
}

board small
cut_rails tx rx
check "DS90C387R and DS90CR286A: 50 suspends" repeat 50 sleeps
check "off afterwards" off tx rx
board sense
cut_rails tx
check "DS90C387R, sensing: 25 suspends" repeat 25 sleeps
board ds99r-small 6
cut_rails ser deser
check "DS99R101 and DS99R102: 25 suspends" repeat 25 sleeps
check "off afterwards" off ser deser
