# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# A thousand streams, and random steps against concurrent clients.
#
# board: none
# modules: serdes_sim ds90ur910q
# overlays: scripts/tests/boards/good/camera-*.dtso
# cpus: 2
# timeout: 7200

. /src/scripts/tests/guest/camera/lib.sh

board camera-small
check "1,000 streams" repeat 1000 captures
check "off afterwards" goes_off
check "500 random steps" stress 500
check "the chip works afterwards" works

board camera-no-bus
check "300 streams with no bus" repeat 300 captures
check "off afterwards" goes_off
check "200 random steps with no bus" stress 200
check "the chip works afterwards" works
