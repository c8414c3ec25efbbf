# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# The virtual board's controls, for guest scripts to source. PART is a node's
# name, such as tx or des. See Documentation/serdes/virtual-board.rst.

SIM=/sys/kernel/debug/serdes-sim

# sim_state PART
sim_state() {
	cat "$SIM/$1/state"
}

# sim_get PART KEY
sim_get() {
	sed -n "s/^$2 //p" "$SIM/$1/state" | grep . ||
		{ echo "sim_get: $1 has no $2" >&2 && false; }
}

# sim_is PART KEY VALUE
sim_is() {
	local found
	found=$(sim_get "$1" "$2") || return
	[ "$found" = "$3" ] || { echo "$1 $2 is $found, not $3" >&2 && false; }
}

# sim_set PART COMMAND...
sim_set() {
	local part=$1
	shift
	echo "$*" >"$SIM/$part/control"
}

# sim_panel [PART] >shown.ppm
#
# For a display controller, this is the framebuffer that it scans out.
sim_panel() {
	cat "$SIM/${1:-panel}/picture"
}

# sim_camera [PART] >sent.ppm
sim_camera() {
	cat "$SIM/${1:-camera}/picture"
}

# sim_feed FILE.ppm [PART]
sim_feed() {
	cat "$1" >"$SIM/${2:-camera}/picture" && sim_is "${2:-camera}" picture file
}

sim_events() {
	cat "$SIM/events"
}

sim_clear_events() {
	echo >"$SIM/events"
}

# sim_time PART EVENT
#
# Prints when the event last happened, in microseconds.
sim_time() {
	sed -n "s/ $1 $2\$//p" "$SIM/events" | tail -n 1 | grep . ||
		{ echo "sim_time: no event '$1 $2'" >&2 && false; }
}

# sim_order 'PART EVENT'...
#
# Succeeds if the events happened in this order, with any others between them.
sim_order() {
	local rest event
	rest="$(sim_events)
"
	for event; do
		case $rest in
		*" $event
"*) rest=${rest#*" $event
"} ;;
		*) echo "sim_order: '$event' is missing or out of order" >&2 && return 1 ;;
		esac
	done
}

# sim_param NAME VALUE
sim_param() {
	echo "$2" >"/sys/module/serdes_sim/parameters/$1"
}

# sim_unbind NODE, sim_bind NODE
#
# NODE is a child of /board: gpio, i2c-0, display, csi or source.
sim_unbind() {
	echo "board:$1" >"/sys/bus/platform/devices/board:$1/driver/unbind"
}

sim_bind() {
	echo "board:$1" >/sys/bus/platform/drivers_probe
}

# sim_card [NODE], sim_video [NODE], sim_media [NODE]
#
# Print the device node of a display controller or CSI-2 receiver.
sim_card() {
	sim_node /dev/dri "/sys/bus/platform/devices/board:${1:-display}"/drm/card*
}

sim_video() {
	sim_node /dev "/sys/bus/platform/devices/board:${1:-csi}"/video4linux/video*
}

sim_media() {
	sim_node /dev "/sys/bus/platform/devices/board:${1:-csi}"/media[0-9]*
}

sim_node() {
	[ -e "$2" ] && echo "$1/${2##*/}"
}

# sim_board [FILE.dtbo]
#
# Removes the board that the last call applied, and applies this one.
sim_board() {
	true >"$SIM/overlay" || return
	[ $# -gt 0 ] || return 0
	cat "$1" >"$SIM/overlay" || return
	[ -e "$SIM/events" ] || { echo "sim_board: the board did not probe" >&2 && false; }
}
