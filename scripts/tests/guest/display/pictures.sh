# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# board: none
# cmdline: fw_devlink=permissive
# overlays: dts/virt-display-*.dtso
# leaks: no
#
# Each board in dts/ shows what modetest scans out, pixel for pixel.

. /src/scripts/tests/guest/display/lib.sh

# try NAME SIZE BITS
try() {
	local pipe
	board "$1" "$3"
	pipe=$(first_pipe)
	check "$1: modetest, legacy" modetest_shows "$2" -s "$pipe:$2" -F tiles
	check "$1: modetest, atomic" modetest_shows "$2" -a -s "$pipe:$2" \
		-P "$(first_id Planes)@${pipe#*@}:$2"
}

try lvds18 800x600 6
try lvds24 800x600 8
try dual 1600x1200 8
try balanced 800x600 8
try strapped 800x600 8
try hotplug 800x600 8
try ds90cr216a 1024x768 6
try lvds-decoder 1024x768 8
try ds99r 640x480 6

check "the sample shows a picture and reports on the bridges" \
	prints '^link: up' sh /src/samples/serdes/display.sh serdes-sim 1
check "the sample explains a driver that is not there" \
	refuses 'no connected display' sh /src/samples/serdes/display.sh absent
