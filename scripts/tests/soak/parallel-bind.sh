# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2086
#
# The four devices of a DS99R camera chain leave a stream in every order, and return in every order.
#
# board: none
# modules: serdes_sim serdes_camera
# cmdline: fw_devlink=permissive
# overlays: dts/virt-camera-ds99r.dtso scripts/tests/boards/good/parallel-*.dtso

. /src/scripts/tests/guest/parallel/lib.sh

# orders CHOSEN DEVICE...: goes through the orders that begin with CHOSEN.
orders() {
	local chosen="$1" next device rest
	shift
	[ $# -gt 0 ] || check "the order$chosen" rebinds "$chosen" "$chosen"
	for next; do
		rest=''
		for device; do
			[ "$device" = "$next" ] || rest="$rest $device"
		done
		orders "$chosen $next" $rest
	done
}

chain virt-camera-ds99r
small
orders '' board:sensor $SER $DESER board:csi
check "off afterwards" chain_goes_off
