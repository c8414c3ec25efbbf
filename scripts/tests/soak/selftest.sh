# SPDX-License-Identifier: GPL-2.0
# board: none
# cmdline: fw_devlink=permissive
# overlays: scripts/tests/boards/good/camera-small.dtso scripts/tests/boards/good/display-plain.dtso scripts/tests/boards/good/display-ds99r-small.dtso
# icount: yes
# leaks: no
# timeout: 7200
#
# selftest.sh names each reading alone, and takes it for no other.

. /src/scripts/tests/guest/display/lib.sh
. /src/scripts/tests/guest/selftest/lib.sh

modprobe ds90ur910q
sim_board /boards/camera-small.dtbo && settle
lossy_cable
for reading in $DES_READINGS; do
	check "DS90UR910Q: $reading" tells des "$reading" "$DES_READINGS"
done

board plain
# A chip that is slow to answer hides whether it also misses a transfer.
check "DS90C387R: slow-answer" tells tx slow-answer "slow-answer ${TX_READINGS#*misses-transfer}"
for reading in ${TX_READINGS#slow-answer }; do
	check "DS90C387R: $reading" tells tx "$reading" "$TX_READINGS"
done

board ds99r-small 6
check "DS99R101: slow-lock" tells ser slow-lock 'slow-lock lock-bounces'
sim_set ser unkind none
# The driver reads LOCK once a millisecond, and so can miss the first rise under lock-bounces.
sim_set deser lock-drop 2000 15000
check "DS99R102: a drop 2 ms after the rise" reports lock-bounces 'slow-lock lock-bounces'
