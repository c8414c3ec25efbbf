# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# For the tests on the boards of the kernel's display controllers to source.

. /src/scripts/guest/lib.sh
. /src/scripts/guest/sim.sh

PLATFORM=/sys/bus/platform/devices

cp /src/scripts/tests/guest/controllers/chains.txt .
picture make 128x120 >small.ppm

# Prints the compatible of a driver that the chain needs and this kernel lacks.
lacking() {
	cat /proc/device-tree/soc/"$NAME"@*/compatible \
		/proc/device-tree/soc/media-"$NAME"/*/compatible 2>/dev/null | tr '\0' '\n' |
		grep -xFf /rig/lacking
}

find_card() {
	local card
	for card in /sys/bus/*/devices/*."$NAME"/drm/card* "$PLATFORM/soc:mmsys-$NAME"/drm/card*; do
		[ ! -e "$card" ] || { CARD=/dev/dri/${card##*/} && return; }
	done
	cat /sys/kernel/debug/devices_deferred
	return 1
}

# modeset [COMMAND]: leaves what the controller sent in `state`, and what the panel showed in
# `picture`. The shell runs COMMAND meanwhile.
modeset() {
	: >state
	: >picture
	find_card && kms-show -d -D "$CARD" "$PICTURE" sh -ec \
		"${1:-:}; exec cp $SIM/pins-$NAME/state $SIM/panel-$NAME/picture ."
}

# programmed BUS EDGE DE
programmed() {
	local key value bus='' edge=- de=''
	while read -r key value; do
		case $key in
		bus) bus=$value ;;
		edge) [ "$2" = - ] || edge=$value ;;
		de) de=$value ;;
		esac
	done <state
	equal "$bus $edge $de" "$*"
}

# is_exact BITS: and the models have no complaint about the way there.
is_exact() {
	modeset "echo >$PLATFORM/board:pins-$NAME/judge" && picture same -b "$1" "$PICTURE" picture
}

# The modeset works, but even the bits that every chain carries differ.
is_wrong() {
	modeset || return
	picture same -b 6 "$PICTURE" picture
	equal $? 1
}

# has_line PART LINE: like sim_is, without the processes that are most of this test's time.
has_line() {
	local line
	while read -r line; do
		[ "$line" != "$2" ] || return 0
	done <"$SIM/$1/state"
	echo "$1 has no '$2'"
	return 1
}

# sent_and_stopped BUS EDGE DE
sent_and_stopped() {
	programmed "$@" && has_line "chip-$NAME" 'power off' || return
	[ ! -e "$PLATFORM/backlight-$NAME" ] || has_line "panel-$NAME" 'pin-backlight 0'
}

is_refused() {
	find_card && refuses 'cannot set' kms-show -D "$CARD" "$PICTURE" true
}

# judge BUS EDGE DE OUTCOME
judge() {
	case $1,$4 in
	refused,*)
		log_mark
		check "$NAME: the modeset is refused" is_refused
		check "$NAME: the log has what was offered and what is needed" \
			log_has 'ds90c387r .*the source offers parallel RGB, but the chip needs 12-bit DDR'
		return
		;;
	*,[0-9]) check "$NAME: the picture is exact in $4 bits" is_exact "$4" ;;
	*) check "$NAME: the picture is wrong" is_wrong ;;
	esac
	check "$NAME: the controller sent $1 $2 $3, and the chain is off again" \
		sent_and_stopped "$1" "$2" "$3"
}

# chain NAME [SIZE]: holds that chain to its row of chains.txt. Fails if it had to be skipped.
chain() {
	local driver name bus edge de outcome
	NAME=$1 PICTURE=small.ppm
	echo "$NAME" >>tried
	if [ -s /rig/lacking ] && driver=$(lacking); then
		skip "$NAME" "driver for $driver"
		return 1
	fi
	[ $# = 1 ] || { PICTURE=large.ppm && picture make "$2" >$PICTURE; }
	while read -r name bus edge de outcome && [ "$name" != "$NAME" ]; do :; done <chains.txt
	[ "$name" = "$NAME" ] || check "$NAME has a row" false
	judge "$bus" "$edge" "$de" "$outcome"
}

all_were_tried() {
	equal "$(sort tried | xargs)" "$(cd $SIM && printf '%s\n' pins-* | cut -c 6- | sort | xargs)"
}
