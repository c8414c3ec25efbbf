# SPDX-License-Identifier: GPL-2.0
# board: none
# modules: serdes_sim ds90ur910q
# overlays: scripts/tests/boards/good/camera-*.dtso
# icount: yes
# timeout: 7200
#
# Seeded combinations of the DS90UR910Q's unkind readings.

. /src/scripts/tests/guest/camera/lib.sh
. /src/scripts/tests/guest/sim/lib.sh

for name in small tied source no-bus no-bus-tied no-bus-source; do
	board camera-$name
	[ ${name##*-} != source ] || media-ctl -d "$(sim_media)" -V '"board:source":0 [fmt:RGB888_1X24/64x48]'
	check "camera-$name: 30 combinations" repeat 30 at_random camera_trial des
done
