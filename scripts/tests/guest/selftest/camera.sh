# SPDX-License-Identifier: GPL-2.0
# board: none
# modules: serdes_sim ds90ur910q
# overlays: scripts/tests/boards/good/camera-small.dtso
# icount: yes
# leaks: no
#
# selftest.sh on a camera: it names the readings, asks first, and puts back what it changed.

. /src/scripts/tests/guest/camera/lib.sh
. /src/scripts/tests/guest/selftest/lib.sh

settings() {
	subdev --get-dv-timings --get-ctrl=test_pattern
	cat $DEVICE/power/control $DEVICE/power/autosuspend_delay_ms
}

registers() {
	grep '^reg-' $SIM/des/state
}

check "a board with no part fails" refuses 'step search: FAILED' selftest
check "an unknown option is refused" refuses '^usage' sh $SELFTEST --all

board camera-small
lossy_cable
sim_set des pattern-needs-link no
check "a kind chip" reports '' "${DES_READINGS%sparse-timing} pattern-needs-link"
check "whose pattern says nothing of the link's timing" contains report.txt 'sparse-timing: untested'
sim_set des pattern-needs-link yes
# shellcheck disable=SC2086
swap des $DES_READINGS && find_nodes
echo 700 >$DEVICE/power/autosuspend_delay_ms
before=$(settings)
check "an unkind chip" reports "$DES_READINGS" "$DES_READINGS"
check "whose pattern needs the link" names pattern-needs-link pattern-needs-link
check "the settings are as before" equal "$(settings)" "$before"

swap des no-lock-in-ulps && find_nodes
start_stream
before=$(registers)
sim_clear_events
consents=n
check "it asks before it disturbs a stream" prints 'May the test disturb' selftest
check "and takes no for an answer" fails sim_time des 'write .*'
consents=y
selftest >/dev/null
check "with leave, it tests the stream's link" names no-lock-in-ulps 'no-lock-in-ulps slow-lock'
check "and puts the registers back" equal "$(registers)" "$before"
check "so that the stream goes on" frames_flow
finish stream

unbind_chip
sim_set des answer absent
bind i2c ds90ur910q $CHIP 2>/dev/null
check "a chip that did not bind fails, with the reason" \
	refuses 'step bind: FAILED .*does not answer' selftest
