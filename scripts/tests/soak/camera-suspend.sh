# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# A hundred system suspends with the rails cut, idle or in mid-stream.
#
# board: none
# modules: serdes_sim ds90ur910q
# overlays: scripts/tests/boards/good/camera-*.dtso
# timeout: 7200

. /src/scripts/tests/guest/camera/lib.sh

sleeps() {
	random 2
	# shellcheck disable=SC2154
	case $random in
	0) suspend_system && captures ;;
	1) start_stream && suspend_system && frames_flow && finish stream ;;
	esac
}

board camera-polled
sim_set des suspend-cuts-supply yes
check "100 suspends" repeat 100 sleeps
check "off afterwards" goes_off

board camera-no-bus
sim_set des suspend-cuts-supply yes
check "30 suspends with no bus" repeat 30 sleeps
check "off afterwards" goes_off
