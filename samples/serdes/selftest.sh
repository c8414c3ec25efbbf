#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# Tests a first board, and finds out how its chips behave where their datasheets are silent.
#
# Usage: selftest.sh [-y] [-n]
#
#   -y  disturb a running display or stream without asking
#   -n  nobody is at the board: leave out what needs an eye or a hand
#
# It needs root, debugfs, BusyBox, i2c-dev, v4l-utils and modetest, and the rest of this folder.
# What a missing tool rules out is skipped. It exits with 1 if a step failed.
#
# The readings are those of Documentation/serdes/bring-up.rst.

set -u

DEBUG=/sys/kernel/debug
COMPATIBLES='ti,(ds90ur910q|ds90c387r|ds90cr2[18]6a|ds99r10[12])'

here=$(dirname "$(readlink -f "$0")")
# shellcheck source=samples/serdes/selftest/common.sh
. "$here/selftest/common.sh"
# shellcheck source=samples/serdes/selftest/camera.sh
. "$here/selftest/camera.sh"
# shellcheck source=samples/serdes/selftest/display.sh
. "$here/selftest/display.sh"
# shellcheck source=samples/serdes/selftest/parallel.sh
. "$here/selftest/parallel.sh"

finish_part() {
	put_back
	undo=$kept kept=''
	put_back
}

test_part() {
	local part why
	part=$(tr '\0' '\n' <"$device/of_node/compatible" | grep -Ex -m 1 "$COMPATIBLES") || return 0
	part=${part#ti,} found=yes
	say "$part ${device##*/}"
	if [ ! -e "$device/driver" ]; then
		why=$(grep "^${device##*/}[[:space:]]" $DEBUG/devices_deferred ||
			dmesg | grep -F " ${device##*/}: " | tail -n 2 | tr '\n' ' ')
		step bind FAILED "${why:-is the module loaded?}"
	elif [ ! -e "$DEBUG/serdes/${device##*/}/status" ]; then
		step bind skipped "another driver has it"
	else
		step bind ok
		case $(readlink "$device/driver") in
		*/ds90ur910q) camera ;;
		*/serdes_camera) parallel ;;
		*) bridge "$part" ;;
		esac
		finish_part
	fi
}

consent=no attended=yes failed=0 found=no undo='' kept=''
for option; do
	case $option in
	-y) consent=yes ;;
	-n) attended=no ;;
	*) echo "usage: ${0##*/} [-y] [-n]" >&2 && exit 2 ;;
	esac
done
if [ ! -r $DEBUG/devices_deferred ]; then
	echo "${0##*/}: it needs root, and debugfs mounted on $DEBUG" >&2
	exit 2
fi

work=$(mktemp -d) && mkfifo "$work/input" || exit 2
trap 'finish_part; rm -rf "$work"' EXIT
trap 'exit 2' HUP INT TERM

say "Linux $(uname -rm), $(tr -d '\0' 2>/dev/null </sys/firmware/devicetree/base/model)"
# shellcheck disable=SC2013
for device in $(grep -ls 'ti,ds9' /sys/bus/i2c/devices/*/of_node/compatible \
	/sys/bus/platform/devices/*/of_node/compatible); do
	device=${device%/of_node/*}
	test_part
done
[ $found = yes ] || step search FAILED "the devicetree has no enabled part of this family"

echo
echo "---- For a bug report ----"
cat "$work/report"
echo "---- End ----"
exit $failed
