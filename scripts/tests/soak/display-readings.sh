# SPDX-License-Identifier: GPL-2.0
# board: none
# cmdline: fw_devlink=permissive
# overlays: scripts/tests/boards/good/display-plain.dtso scripts/tests/boards/good/display-dual-strapped.dtso scripts/tests/boards/good/display-ds99r-small.dtso
# icount: yes
# timeout: 7200
#
# Seeded combinations of the display parts' unkind readings.

. /src/scripts/tests/guest/display/lib.sh
. /src/scripts/tests/guest/sim/lib.sh

board plain
check "single link: 40 combinations" repeat 40 at_random display_trial tx rx
board dual-strapped
check "dual link: 20 combinations" repeat 20 at_random display_trial tx
board ds99r-small 6
check "DS99R pair: 30 combinations" repeat 30 at_random display_trial ser deser
