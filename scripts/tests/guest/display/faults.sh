# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2086
# board: none
# cmdline: fw_devlink=permissive
# overlays: scripts/tests/boards/good/display-failing.dtso scripts/tests/boards/good/display-sense.dtso scripts/tests/boards/good/display-tied.dtso scripts/tests/boards/good/display-ds99r-small.dtso
#
# Buses, pins, supplies and allocations fail at every position, and chips are absent or reset.

. /src/scripts/tests/guest/display/lib.sh

# The probe fails and leaves nothing on, or else succeeds. Then the chain works.
probes() {
	bind "$@" 2>/dev/null || off $parts || return
	heal
	{ bound "$@" || bind "$@"; } && wait_for shows && unbind "$@" && off $parts
}

# sweeps DEVICE PART FAULT...
sweeps() {
	local device=$1 part=$2 fault
	shift 2
	unbind $device
	for fault; do
		check "$part, $fault: probe" sweep "$part" "$fault" 1 probes $device
	done
	bind $device
	sweeps_modesets "$part" "$@"
}

sweeps_modesets() {
	local part=$1 fault
	shift
	for fault; do
		check "$part, $fault: one glitch in a modeset" sweep "$part" "$fault" 1 glitches
	done
}

# A single failure anywhere in an enable or disable costs nothing.
glitches() {
	shows && heal && { off $parts || { shows && off $parts; }; }
}

# The backlight is never on without the picture, which comes once the fault has gone.
lasts() {
	start && { dark || lit; } && heal && wait_for lit && stop && off $parts
}

# allocations DEVICE...: with no display controller, so that each probe makes a new bridge.
allocations() {
	local nth=0 failures=0
	sim_unbind display && unbind "$@" || return
	while write_failing $((nth += 1)) "$3" "/sys/bus/$1/drivers/$2/bind"; do
		if bound "$@"; then
			unbind "$@"
		else
			failures=$((failures + 1))
		fi
		rails_off || return
	done
	echo "$failures of $nth probes failed"
	sim_bind display && wait_for sim_card && shows && [ $failures -ge 10 ]
}

# impostor ANSWER ERE
impostor() {
	sim_set tx answer "$1"
	log_mark
	fails bind $TX && log_has "$2" && off tx
}

recovers() {
	sim_set "$1" brown-out && wait_for status_is 0-0038 restores "$2" && wait_for lit
}

board failing
parts='tx rx'
sweeps "$TX" tx i2c-fail 'pin-fail vcc' 'pin-fail pd'
check "tx, i2c-fail: a lasting fault" sweep tx i2c-fail 1000 lasts
sweeps_modesets rx 'pin-fail pwrdwn'
check "rx, pin-fail vcc: a lasting fault" sweep rx 'pin-fail vcc' 1000 lasts
check "DS90C387R: allocations fail" allocations $TX

unbind $TX
check "an absent chip" impostor absent "cannot read the chip's ID"
check "another chip" impostor wrong-id "ID is 1305:6726; a DS90C387R's is 1305:6724"
check "all zeros" impostor zeros "ID is 0000:0000"
check "all ones" impostor ones "ID is ffff:ffff"
sim_set tx answer normal
bind $TX
check "and then the right one" start
check "a brown-out is repaired" recovers tx 1
sim_set tx i2c-fail 2 3
check "even through bus errors" recovers tx 2
sim_set rx brown-out
check "a DS90CR286A needs no help after one" wait_for lit

board tied
start
sim_set tx i2c-fail 1
stop
check "a glitch does not leave the outputs on where power cannot be cut" sim_is tx outputs off

board sense
sim_set tx brown-out
check "an idle chip that is reset has its outputs turned off again" wait_for sim_is tx outputs off

board ds99r-small 6
parts='ser deser'
sweeps_modesets ser 'pin-fail trfb'
sweeps_modesets deser 'pin-fail ren'
sim_set deser pin-fail lock 1 1000
sweep_part=deser sweep_fault='pin-fail lock'
check "LOCK cannot be read for a time" lasts
unbind $DESER
for pin in ren lock; do
	check "deser, pin-fail $pin: probe" sweep deser "pin-fail $pin" 1 probes $DESER
done
bind $DESER
check "DS99R102: allocations fail" allocations $DESER
start
sim_set ser brown-out
check "a DS99R101 needs no help after a brown-out" wait_for lit
