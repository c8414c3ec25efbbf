# SPDX-License-Identifier: GPL-2.0
# board: none
# modules: serdes_sim ds90ur910q
# overlays: scripts/tests/boards/good/camera-small.dtso scripts/tests/boards/good/camera-tied.dtso scripts/tests/boards/good/camera-source.dtso
# icount: yes
# leaks: no
#
# A strapped DS90UR910Q gives its picture whichever way its datasheet is read. TI's typical
# application has PDB and BISTEN on GPIOs, as the first board does.

. /src/scripts/tests/guest/camera/lib.sh
. /src/scripts/tests/guest/sim/lib.sh

board camera-small
each_alone "PDB on a GPIO" camera_trial des
together "PDB on a GPIO" camera_trial des
check "it goes off afterwards" goes_off
check "and starts again" cleanly captures

board camera-tied
together "no pins" camera_trial des

board camera-source
media-ctl -d "$(sim_media)" -V '"board:source":0 [fmt:RGB888_1X24/64x48]'
sim_set camera start-time 800000
together "a slow source" camera_trial des
