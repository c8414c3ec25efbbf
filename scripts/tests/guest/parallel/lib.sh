# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2034,SC2086
#
# For the tests and soaks of the pin-only parts in a camera chain to source.

. /src/scripts/tests/guest/camera/lib.sh

SAMPLE=/src/samples/serdes/capture.sh
PLATFORM=/sys/bus/platform/devices
RX=camera-receiver SER=camera-serializer DESER=camera-deserializer

# chain NAME: changes boards, or ends the test. $CHIPS are its devices, from the camera's end, and
# $PARTS their models.
chain() {
	case $1 in
	*link* | *216a) CHIPS=$RX PARTS=cam-rx ;;
	*remote) CHIPS=$DESER PARTS=cam-deser ;;
	*) CHIPS="$SER $DESER" PARTS='cam-ser cam-deser' ;;
	esac
	DEVICE=$PLATFORM/${CHIPS#* }
	sim_board "/boards/$1.dtbo" && find_chain && return
	echo "not ok - board $1 comes up"
	exit 1
}

# Waits for the device nodes. The chips are also made to power down as soon as they are idle.
find_chain() {
	local chip
	find_nodes || return
	for chip in $CHIPS; do
		echo 0 >"$PLATFORM/$chip/power/autosuspend_delay_ms"
	done
	set -- $PLATFORM/board:csi/media[0-9]*
	MEDIA=/dev/${1##*/}
}

# node_of DEVICE
node_of() {
	set -- "$PLATFORM/$1"/video4linux/v4l-subdev*
	echo "/dev/${1##*/}"
}

# sensor_sends CODE/SIZE [RATE]: sets the sensor and the chips up. The rate is 60 frames a second.
sensor_sends() {
	local rest=''
	[ "$CHIPS" = $RX ] || rest=", \"ds99r102 $DESER\":0 [fmt:$1 field:none]"
	media-ctl -d "$MEDIA" -V "\"board:sensor\":0 [fmt:$1@1/${2:-60} field:none]$rest"
}

# small [CODE]: makes the sensor send 32x8 monochrome, and saves that as sent.ppm.
small() {
	sensor_sends "${1:-Y10_1X10}/32x8" && sim_set camera mode 25200000 32 800 8 525 &&
		sim_camera >sent.ppm
}

# state_has PART LINE...: like sim_is, without starting a process.
state_has() {
	local file="$SIM/$1/state" line
	shift
	for line; do
		has_lines 1 "$line" "$file" || return
	done
}

chain_is_off() {
	local part chip usage
	for part in $PARTS; do
		grep -qx 'power off' "$SIM/$part/state" || ! echo "$part is on" || return
	done
	for chip in $CHIPS; do
		read -r usage <"$PLATFORM/$chip/power/runtime_usage" && equal "$usage" 0 || return
	done
	[ ! -e $SIM/sensor ] || grep -qx 'streaming no' $SIM/sensor/state || ! echo "the sensor runs" ||
		return
	supplies_off
}

chain_goes_off() {
	chain_is_off >/dev/null 2>&1 || wait_for 20 chain_is_off
}

chain_works() {
	captures && chain_goes_off
}

# A frame comes, and it is not the picture.
is_spoilt() {
	refuses '^differs' captures
}

# Every subdevice of the board.
all_comply() {
	local node
	for node in /dev/v4l-subdev*; do
		complies -u "$node" || ! echo "on $node" || return
	done
}

# detach DEVICE, attach DEVICE: for a chip, board:sensor or board:csi.
detach() {
	echo "$1" >"$PLATFORM/$1/driver/unbind"
}

attach() {
	echo "$1" >/sys/bus/platform/drivers_probe
}

# rebinds 'DEVICE...' 'DEVICE...': the DS99R board's devices leave a stream in the first order,
# which ends it, and come back in the second.
rebinds() {
	local device
	start_stream || return
	for device in $1; do
		detach "$device" || return
	done
	kill "$(cat stream.pid)" 2>/dev/null
	wait "$(cat stream.pid)"
	chain_goes_off || return
	for device in $2; do
		attach "$device" || return
	done
	find_chain && sensor_sends Y10_1X10/32x8 && captures
}

# What follows is for the sweeps of faults.

# A pin that could not be lowered stays high until the chip is next used, so it is used first.
chain_recovers() {
	try_stream && wait_for chain_is_suspended && heal && chain_works
}

chain_is_suspended() {
	local chip
	for chip in $CHIPS; do
		has_lines 1 suspended "$PLATFORM/$chip/power/runtime_status" || return
	done
}

# reprobing DEVICE
reprobing() {
	detach "$1"
	attach "$1"
	heal
	[ -e "$PLATFORM/$1/driver" ] || attach "$1" || return
	find_chain && { [ ! -e $SIM/sensor ] || sensor_sends Y10_1X10/32x8; } && chain_works
}
