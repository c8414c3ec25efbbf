# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2086
# board: none
# cmdline: fw_devlink=permissive
# overlays: scripts/tests/boards/good/display-small.dtso scripts/tests/boards/good/display-sense.dtso scripts/tests/boards/good/display-ds99r-small.dtso
# timeout: 7200
#
# A thousand modesets on each kind of chain, and upsets at random.

. /src/scripts/tests/guest/display/lib.sh

board small
check "DS90C387R and DS90CR286A: 1,000 modesets" repeat 1000 shows
check "off afterwards" off tx rx
board sense
start
check "DS90C387R: 100 upsets" repeat 100 upset tx $TX
board ds99r-small 6
check "DS99R101 and DS99R102: 1,000 modesets" repeat 1000 shows
check "off afterwards" off ser deser
start
check "DS99R102: 100 upsets" repeat 100 upset deser $DESER
