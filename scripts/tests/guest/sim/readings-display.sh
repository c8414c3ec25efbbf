# SPDX-License-Identifier: GPL-2.0
# board: none
# cmdline: fw_devlink=permissive
# overlays: scripts/tests/boards/good/display-plain.dtso scripts/tests/boards/good/display-dual-strapped.dtso scripts/tests/boards/good/display-ds99r-small.dtso
# icount: yes
# leaks: no
#
# Display chains whose straps agree with their devicetrees show the picture whichever way the
# datasheets are read.

. /src/scripts/tests/guest/display/lib.sh
. /src/scripts/tests/guest/sim/lib.sh

board plain
each_alone "single link" display_trial tx rx
together "single link" display_trial tx rx

board dual-strapped
together "dual link" display_trial tx

board ds99r-small 6
each_alone "DS99R pair" display_trial ser deser
together "DS99R pair" display_trial ser deser
