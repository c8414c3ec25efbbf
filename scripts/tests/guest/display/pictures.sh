# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# board: none
# cmdline: fw_devlink=permissive
# overlays: dts/virt-display-*.dtso
# leaks: no
#
# Each board in dts/ shows what modetest scans out, pixel for pixel.

. /src/scripts/tests/guest/display/lib.sh

# modetest_shows SIZE OPTION...
modetest_shows() {
	local size=$1 result=0
	shift
	rm -f keyboard
	mkfifo keyboard
	modetest -M serdes-sim "$@" <keyboard &
	exec 3>keyboard
	wait_for sim_is panel status ok &&
		wait_for sim_is panel pin-backlight 1 &&
		sim_panel display >scanout.ppm &&
		picture=scanout.ppm lit &&
		equal "$(head -n 2 scanout.ppm | tail -n 1 | tr ' ' x)" "$size" || result=1
	exec 3>&-
	wait $! && return $result
}

# first_id SECTION: prints the ID of the first object in a section of modetest's listing.
first_id() {
	awk -v section="$1:" '$1 == section { found = 1 } found && /^[0-9]/ { print $1; exit }' objects
}

# try NAME SIZE BITS
try() {
	local pipe
	board "$1" "$3"
	modetest -M serdes-sim >objects
	pipe=$(first_id Connectors)@$(first_id CRTCs)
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
