# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# Subdevices with two connections, of which the V4L2 core reports the end of only the first made.
#
# board: none
# modules: serdes_sim ds90ur910q
# overlays: scripts/tests/boards/odd/camera-shared-*.dtso

. /src/scripts/tests/guest/camera/lib.sh

# Makes the chip's connection to the source the later one.
connect_last() {
	unbind_chip && sim_unbind source && sim_bind source && bind_chip
}

lacks_source() {
	log_mark
	fails diagnose bist 1 && log_has "$CHIP: cannot start the source"
}

board camera-shared-receiver
check "the source is bound to the receiver, and then the chip" connect_last
check "the chip starts it" prints '^pass' diagnose bist 1
sim_unbind source
check "the chip notices that it has gone" lacks_source
sim_bind source
check "and that it is back" prints '^pass' diagnose bist 1

board camera-shared-source
check "the source is bound to another receiver's chip, and then this one" connect_last
check "which says so" log_has "$CHIP: the source already feeds another receiver"
sim_unbind csi2
check "and does not use it once that receiver has gone" lacks_source

board camera-shared-chip
check "a second receiver does not take the chip" wait_for log_has 'belongs to another receiver'
unbind_chip
for node in csi csi2; do
	check "$node outlives it" v4l2-ctl -d "$(sim_video $node)" --get-fmt-video
done
