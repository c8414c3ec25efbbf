# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2034
#
# What the display's tests, soak tests and benchmark share.

. /src/scripts/guest/lib.sh
. /src/scripts/guest/sim.sh
. /src/scripts/guest/stress.sh

DRIVERS='ds90c387r ds90cr2x6a ds99r10x'
STATUS=/sys/kernel/debug/serdes

# Each as the arguments of bind, unbind and bound.
TX='i2c ds90c387r 0-0038'
STRAPPED='platform ds90c387r transmitter'
RX='platform ds90cr2x6a lvds-receiver'
SER='platform ds99r10x serializer'
DESER='platform ds99r10x deserializer'

# What `start` and `lit` work with. `bits` is the depth of a colour on the chain.
display=display panel=panel picture=small.ppm bits=8
holder=''

picture make 64x48 >small.ppm

# shellcheck disable=SC2086
modprobe -a serdes_sim $DRIVERS lvds-codec panel-lvds panel-simple

# solder NAME: swaps the board for display-NAME, or virt-display-NAME, and marks the log.
#
# It needs fw_devlink=permissive. Otherwise the kernel leaves two platform devices of one overlay
# waiting for each other if the graph connects them. So nothing else unbinds a supply's users first.
solder() {
	local driver device
	stop
	for driver in serdes-sim-display $DRIVERS lvds-codec panel-lvds panel-simple; do
		for device in /sys/bus/*/drivers/"$driver"/*/driver; do
			device=${device%/*}
			[ ! -e "$device" ] || echo "${device##*/}" >"$device/driver/unbind"
		done
	done
	sim_board || return
	log_mark
	sim_board /boards/*display-"$1".dtbo
}

# board NAME [BITS]: the same, and waits for the display controller.
board() {
	bits=${2:-8}
	if ! solder "$1" || ! wait_for sim_card "$display"; then
		echo "not ok - board $1 comes up"
		log_show
		cat /sys/kernel/debug/devices_deferred
		exit 1
	fi
}

# start [OPTION...]: shows the picture until `stop`.
start() {
	holder=$(kms-show -D "$(sim_card "$display")" -b "$@" "$picture")
}

stop() {
	[ -n "$holder" ] || return 0
	kill "$holder"
	wait_for gone "$holder" && holder=''
}

gone() {
	[ ! -e "/proc/$1/fd" ] || grep -q '^State:.Z' "/proc/$1/status"
}

lit() {
	sim_panel "$panel" >"$panel.ppm" && picture same -b "$bits" "$picture" "$panel.ppm"
}

# shows [OPTION...]: the picture can be shown, and is right as soon as the modeset returns.
shows() {
	kms-show -D "$(sim_card "$display")" "$@" "$picture" cp "$SIM/$panel/picture" "$panel.ppm" &&
		picture same -b "$bits" "$picture" "$panel.ppm"
}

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

# Prints CONNECTOR@CRTC for modetest, and leaves its listing in `objects`.
first_pipe() {
	modetest -M serdes-sim >objects && echo "$(first_id Connectors)@$(first_id CRTCs)"
}

dark() {
	sim_is "$panel" pin-backlight 0
}

# The panel's is left out, because panel-simple keeps it on for another second.
rails_off() {
	supplies_off tx rx ser deser
}

# off PART...: the parts are powered down, and no bridge has its supply on.
off() {
	local part
	for part; do
		sim_is "$part" power off || return
	done
	rails_off
}

# status DEVICE KEY: prints a value from a bridge's debugfs file.
status() {
	sed -n "s/^$2: //p" "$STATUS/$1/status" | grep .
}

# status_is DEVICE KEY VALUE
status_is() {
	equal "$(status "$1" "$2")" "$3"
}

# connector_is STATUS: reads what the kernel last heard. It does not make the kernel look.
connector_is() {
	equal "$(cat "/sys/bus/platform/devices/board:$display"/drm/card*/card*-*/status)" "$1"
}

no_bridges() {
	wait_for fails grep . /sys/kernel/debug/dri/bridges
}

cut_rails() {
	local part
	for part; do
		sim_set "$part" suspend-cuts-supply yes
	done
}

rebind() {
	unbind "$@" && bind "$@"
}

# on_chain N COMMAND...: runs COMMAND in a subshell, on one chain of display-several.
on_chain() (
	display=display$1 panel=panel$1 picture=chain$1.ppm bits=6
	[ -e "$picture" ] || picture make 64x48 $(($1 + 2)) >"$picture"
	shift
	"$@"
)

# upset PART DEVICE...: does one thing at random to a lit chain, which must recover.
upset() {
	local part=$1
	shift
	random 4
	# shellcheck disable=SC2154
	case $random in
	0) rebind "$@" ;;
	1) sim_set "$part" brown-out ;;
	2) sim_set "$part" cable out && sim_set "$part" cable in ;;
	3) stop && start ;;
	esac && wait_for lit
}
