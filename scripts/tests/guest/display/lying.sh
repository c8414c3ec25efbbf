# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# board: none
# cmdline: fw_devlink=permissive
# overlays: scripts/tests/boards/lying/display-*.dtso
# leaks: no
#
# The picture can go wrong: it does when the devicetree differs from what is soldered.

. /src/scripts/tests/guest/display/lib.sh

spoiled() {
	sim_panel >panel.ppm && refuses 'differ' picture same small.ppm panel.ppm
}

not_black() {
	[ "$(tail -c $((64 * 48 * 3)) panel.ppm | tr -d '\0' | wc -c)" -gt 0 ]
}

board edge
check "a wrong clock edge is not noticed" start
check "it spoils the picture" spoiled
check "which is there all the same" not_black

board mapping
check "a vesa-24 panel that claims jeida-24 is not noticed" start
check "it shows the wrong colours" spoiled
check "and not just black" not_black

board powerdown
check "a chip left powered down is not noticed" start
check "it spoils the picture" spoiled
check "and the model says why" sim_is rx power off
