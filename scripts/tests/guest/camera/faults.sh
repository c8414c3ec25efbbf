# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# A failure at each I2C transfer and each access to a pin or supply, one position at a time.
#
# board: none
# modules: serdes_sim ds90ur910q
# overlays: scripts/tests/boards/good/camera-*.dtso

. /src/scripts/tests/guest/camera/lib.sh

# As a count: the fault lasts until it is healed.
FOR_GOOD=100000

board camera-failing
check "probe, with the bus failing from each transfer on" sweep des i2c-fail $FOR_GOOD probing
for count in 1 $FOR_GOOD; do
	check "resume, start, stop and suspend, with $count I2C failures" \
		sweep des i2c-fail "$count" streaming
done
for pin in vdd vddio pdb bisten; do
	check "a stream, with $pin failing" sweep des "pin-fail $pin" 1 streaming
done
check "probe, with vddio failing" sweep des 'pin-fail vddio' 1 probing
check "probe, with PDB failing" sweep des 'pin-fail pdb' 1 probing
check "the self test, with BISTEN failing" sweep des 'pin-fail bisten' 1 diagnosing

sim_set des answer absent
echo on >$DEVICE/power/control
echo auto >$DEVICE/power/control
sim_set des answer normal
check "a stream, after a resume that user space asked for has failed" works

log_mark
sim_set des pin-fail lock 1 $FOR_GOOD
check "a LOCK that cannot be read fails the stream" fails captures
check "and says so" log_has 'cannot read lock-gpios'
sim_set des pin-fail lock 0
check "the next one works" works

registers() {
	grep ^reg- $SIM/des/state
}

is_restored() {
	equal "$(registers)" "$programmed"
}

# The count of resets would miss one that comes while the last is still being repaired.
repairing() {
	sim_set des brown-out && wait_for is_restored && frames_flow
}

board camera-polled
start_stream
programmed=$(registers)
check "the repair of a brown-out, with an I2C failure" sweep des i2c-fail 1 repairing
sim_set des i2c-fail 1 $FOR_GOOD
check "a control that cannot be written fails" fails subdev --set-ctrl test_pattern=1
sim_set des i2c-fail 0
check "and keeps its value" prints ': 0 ' subdev --get-ctrl test_pattern
check "as does the picture" frames_flow
finish stream

sleeps_afterwards() {
	try_stream && wait_for is_suspended && heal && registers_are 01=02 19=03
}

board camera-tied
wait_for is_suspended
check "with PDB tied high, no single I2C failure keeps the chip awake" \
	sweep des i2c-fail 1 sleeps_afterwards
