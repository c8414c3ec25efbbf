# SPDX-License-Identifier: GPL-2.0
# board: none
# cmdline: fw_devlink=permissive
# overlays: scripts/tests/boards/good/display-plain.dtso scripts/tests/boards/good/display-ds99r-small.dtso
# icount: yes
# leaks: no
#
# selftest.sh on displays: it names the readings, asks first, and puts back what it changed.

. /src/scripts/tests/guest/display/lib.sh
. /src/scripts/tests/guest/selftest/lib.sh

# Bit 0 of register 0x09 is an event, not a setting.
registers() {
	echo "$(sim_get tx reg-08) $(($(sim_get tx reg-09) & 0xfe))"
}

board plain
check "a kind DS90C387R" tells tx '' "$TX_READINGS"
check "an unkind one" tells tx "${TX_READINGS#slow-answer }" "$TX_READINGS"
check "the display is off again" off tx rx

swap tx slow-answer
start
before=$(registers)
sim_clear_events
check "unattended, it leaves a running display alone" prints 'picture: skipped' selftest -n
check "and writes nothing" fails sim_time tx 'write .*'
check "with leave, it tests that display" selftest
check "and names a slow chip" names slow-answer 'slow-answer straps-win mdi-writable'
check "it puts the registers back" equal "$(registers)" "$before"
check "and the picture" wait_for lit
stop

board ds99r-small 6
check "a kind DS99R pair" tells ser '' 'slow-lock lock-bounces'
# The driver reads LOCK once a millisecond, and so can miss the first rise under lock-bounces.
sim_set deser lock-drop 2000 15000
sim_set ser unkind slow-lock
selftest >/dev/null
check "an unkind one" names 'slow-lock lock-bounces' 'slow-lock lock-bounces'
sim_set deser cable out
check "a pulled cable fails" refuses 'step lock: FAILED' selftest -n
