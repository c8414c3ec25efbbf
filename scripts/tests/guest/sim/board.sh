# SPDX-License-Identifier: GPL-2.0
# board: none
# modules: serdes_sim
# cmdline: fw_devlink=permissive
# overlays: dts/virt-demo.dtso dts/virt-camera-source.dtso scripts/tests/boards/lying/sim-hasty.dtso
#
# The virtual board itself: its files, its violations as the kernel logs them, and what happens to
# its stand-ins when they go away while in use.

. /src/scripts/guest/lib.sh
. /src/scripts/guest/sim.sh

use_board() {
	sim_board "/boards/$1.dtbo" && settle
}

write() {
	printf '%b' "$1" >"$SIM/$2"
}

# Powers the DS90C387R with no driver's help.
force_on() {
	sim_set tx stick vcc high && sim_set tx stick pd high
}

# Offers a device that has no devicetree node to a driver.
force_bind() {
	set -- "$1" /sys/bus/platform/devices/alarmtimer.*
	[ ! -e "$2/driver" ] || echo "${2##*/}" >"$2/driver/unbind"
	echo "$1" >"$2/driver_override" && bind platform "$1" "${2##*/}"
}

check "a device with no node is refused" refuses 'No such device' force_bind serdes-sim-board
check "a file that is no overlay is refused" fails sim_board /src/COPYING
check "an overlay applies" use_board virt-demo
check "an unpowered chip" expect_violation "tx: powered-down: .*supply is off" i2cget -y 0 0x38 0
check "pins can be held" force_on
check "the chip then answers" equal "$(i2cget -y 0 0x38 3)" 0x67
check "a burst" expect_violation "tx: burst: 2 bytes" i2ctransfer -y 0 w1@0x38 0 r2
check "a reserved bit" expect_violation "tx: reserved: 0xbb to register 0x08" \
	i2cset -y 0 0x38 8 0xbb
check "violations are counted" equal "$(cat $SIM/violations)" 3
check "events are in order" sim_order "tx pin-vcc 1" "tx power on" "tx read 0x03 0x67"
check "and in no other" fails sim_order "tx power on" "tx pin-vcc 1"

# id_by SIZE: reads the start of a DS90UR910Q's ID.
id_by() {
	case $1 in
	byte) i2cget -y 0 0x36 0x30 ;;
	block) i2cget -y 0 0x36 0x30 i 2 ;;
	message) i2ctransfer -y 0 w1@0x36 0x30 r2 ;;
	esac
}

# Prints the kinds of read that the adapter manages.
reads() {
	local size
	for size in byte block message; do
		id_by $size 2>/dev/null | grep -Eqx '0x5f( 0x55)?' && echo $size
	done | xargs
}

for pin in vdd vddio pdb; do
	sim_set des stick $pin high
done
while read -r name value normal wanted; do
	sim_param "$name" "$value"
	check "an adapter with $name=$value reads: $wanted" equal "$(reads)" "$wanted"
	sim_param "$name" "$normal"
done <<-END
	i2c_protocol no-block all byte message
	i2c_protocol smbus all byte block
	i2c_protocol smbus-byte all byte
	i2c_protocol i2c all message
	i2c_max_read 1 0 byte
	i2c_max_messages 1 0
	i2c_no_repeated_start 1 0 byte block message
END
sim_param i2c_protocol smbus
check "an SMBus adapter writes a block" i2cset -y 0 0x36 0x12 0x34 0x12 i
check "which arrives" sim_is des reg-13 0x12
sim_param i2c_max_write 2
check "unless it is too long" fails i2cset -y 0 0x36 0x12 0 0 i
sim_param i2c_max_write 0
sim_param i2c_protocol all

check "an unknown command is refused" fails sim_set tx explode
check "and explained" log_has 'no command "explode"'

picture make 1024x768 >sent.ppm
head -c 100000 sent.ppm >short.ppm
check "a picture that is cut short is refused" fails sim_feed short.ppm
check "so is one that is no PPM" fails write 'GIF89a' camera/picture
check "a whole one is taken" sim_feed sent.ppm
check "and reads back" cmp sent.ppm $SIM/camera/picture
check "a panel has no picture without a mode" refuses "No data" sim_panel

exec 3<$SIM/tx/state
check "the overlay goes, with a file open" sim_board
check "the file is then dead" fails cat <&3
exec 3<&-

# A busy host can hold the driver up for as long as the PLL takes, so this may need another try.
caught_out() {
	kms-show small.ppm true && fails sim_is rx violations 0
}

# The rest needs the drivers.
modprobe -a ds90c387r ds90ur910q
check "a driver refuses a device with no node" refuses 'No such device' force_bind ds90c387r
picture make 64x48 >small.ppm
check "a board with a hasty driver applies" use_board sim-hasty
check "its modeset ends ahead of the PLL" expect_violation "rx: not-locked|panel: early-backlight" \
	wait_for caught_out
check "with the backlight on" log_has "panel: early-backlight"

# The descriptors are those of the video, media and source nodes.
open_nodes() {
	exec 3<"$(sim_video)" 4<"$(sim_media)" \
		5<"/dev/$(ls /sys/bus/platform/devices/board:source/video4linux)"
}

stream() {
	v4l2-ctl -d "$(sim_video)" --stream-mmap=2 --stream-to=/dev/null >/dev/null 2>&1 &
	streamer=$!
	wait_for sim_is csi status ok
}

capture() {
	v4l2-ctl -d "$(sim_video)" --stream-mmap=2 --stream-count=1 --stream-to=frame.raw &&
		picture from-raw rgb24 1024x768 frame.raw >got.ppm &&
		picture same got.ppm $SIM/camera/picture
}

check "a board with a source applies" use_board virt-camera-source
for node in source csi; do
	open_nodes
	check "a stream runs" stream
	check "the $node unbinds under it" sim_unbind $node
	check "which ends the stream" wait_for test ! -e "/proc/$streamer/fd/1"
	wait "$streamer"
	check "and stops the camera" sim_is source streaming no
	exec 3<&- 4<&- 5<&-
	check "the $node binds again" sim_bind $node
	check "and a frame is exact" capture
done

open_nodes
check "the overlay goes, with nodes open" sim_board
exec 3<&- 4<&- 5<&-
check "no devicetree node was leaked" log_lacks "memory leak"
check "the module unloads" rmmod serdes_sim
