# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154
#
# A DS99R camera chain under each unkind reading, and random steps against concurrent clients.
#
# board: none
# modules: serdes_sim serdes_camera
# cmdline: fw_devlink=permissive
# overlays: dts/virt-camera-ds99r.dtso scripts/tests/boards/good/parallel-*.dtso
# cpus: 2

. /src/scripts/tests/guest/parallel/lib.sh
. /src/scripts/tests/guest/sim/lib.sh

trial() {
	wait_for chain_is_suspended && follow "$@" && captures
}

# The stream may not be disturbed for good by any of these.
disturbance() {
	random 5
	case $random in
	0) sim_set cam-deser cable out && sim_set cam-deser cable in ;;
	1) sim_set cam-deser flap lock 20 1000 ;;
	2) sim_set cam-deser brown-out ;;
	3) suspend_devices ;;
	4) v4l2-ctl -d "$VIDEO" --list-inputs && subdev --log-status ;;
	esac && frames_flow
}

chain parallel-ds90cr216a
small
check "a DS90CR216A that needs its clock first" cleanly trial cam-rx=all

chain virt-camera-ds99r
small
each_alone "DS99R" trial cam-ser cam-deser
together "DS99R" trial cam-ser cam-deser
follow cam-ser=none cam-deser=none
check "20 streams" repeat 20 captures

sim_set cam-ser suspend-cuts-supply yes
sim_set cam-deser suspend-cuts-supply yes
start_stream
in_background hammer hammer "$random_state" any
check "25 random steps" repeat 25 disturbance
check "with a client on every node" finish hammer
check "a whole system suspend" suspend_system
check "frames flow afterwards" frames_flow
finish stream
check "the chain works after all that" chain_works
