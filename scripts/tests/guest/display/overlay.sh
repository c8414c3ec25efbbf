# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2086
# board: scripts/tests/boards/odd/display-socket.dtso
# overlays: scripts/tests/boards/odd/display-plug.dtso
# cmdline: fw_devlink=permissive
# leaks: no
#
# An overlay takes a bridge's device and node away while the display controller has it in its
# chain. The kernel leaks a node that is held at that moment.

. /src/scripts/tests/guest/display/lib.sh

sim_board /boards/display-plug.dtbo
wait_for bound $TX
sim_bind display
check "a bridge that an overlay adds gives the picture" wait_for shows
check "the overlay is removed" sim_board
check "which unbinds the bridge" fails bound $TX
check "its node can still be shown" contains /sys/kernel/debug/dri/bridges 'OF: /board/i2c-0/bridge@38'
sim_unbind display
check "it goes with the display controller" no_bridges
