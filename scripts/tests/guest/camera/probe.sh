# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# Bad devicetrees, wrong chips, late providers, load order and failing allocations.
#
# board: none
# modules: serdes_sim ds90ur910q
# overlays: scripts/tests/boards/bad/camera-*.dtso scripts/tests/boards/good/camera-small.dtso

. /src/scripts/tests/guest/camera/lib.sh

# rejects NAME: the probe fails with the node and the board's `fault:` word, and powers nothing.
rejects() {
	local word
	word=$(sed -n 's,^// fault: ,,p' "/src/scripts/tests/boards/bad/$1.dtso")
	use_chip_of "$1"
	log_mark
	sim_board "/boards/$1.dtbo" && wait_for log_has "/deserializer[^ ]*: .*${word:?}" &&
		fails test -e "/sys/bus/$BUS/drivers/ds90ur910q"/*/of_node && sim_is des power-ups 0
}

for file in /src/scripts/tests/boards/bad/camera-*.dtso; do
	name=${file##*/}
	check "${name%.dtso} is rejected" rejects "${name%.dtso}"
done

# refuses_chip ANSWER ERE
refuses_chip() {
	log_mark
	sim_set des answer "$1" && fails bind i2c ds90ur910q $CHIP && log_has "$2" && is_released
}

board camera-small
unbind_chip
check "an absent chip" refuses_chip absent 'does not answer'
check "another chip" refuses_chip wrong-id 'deserializer@36: the ID is _UR916; it must be _UR910'
check "a chip that answers zeros" refuses_chip zeros 'the ID is (\\x00){6}'
check "a chip that answers ones" refuses_chip ones 'the ID is (\\xff){6}'
sim_set des answer normal
check "the right chip binds after those" bind_chip
check "and works" works

check "each allocation of the probe may fail" sweep_allocations

# waits_for DRIVER PROVIDER ERE: with the provider gone, the chip waits for it and says so.
# The chip goes first: an overlay's regulator that probes late loses its link to its consumers.
waits_for() {
	{ fails bound i2c ds90ur910q $CHIP || unbind_chip; } && unbind platform "$1" "$2" || return
	echo $CHIP >/sys/bus/i2c/drivers_probe
	deferred $CHIP "$3" && is_left_alone 0.5 && log_lacks ds90ur910q
}

log_mark
check "a missing supply defers the probe" waits_for reg-fixed-voltage regulator-des-vddio vddio
bind platform reg-fixed-voltage regulator-des-vddio
check "which goes on when it comes" find_nodes
check "and works" works

# Linux 6.18 may leave an overlay's regulators bound when their GPIO chip goes.
unbind_chip
for rail in vdd vddio; do
	unbind platform reg-fixed-voltage regulator-des-$rail
done
log_mark
check "a missing GPIO chip defers the probe" waits_for serdes-sim-gpio board:gpio '(gpio|regulator)'
sim_bind gpio
for rail in vdd vddio; do
	echo regulator-des-$rail >/sys/bus/platform/drivers_probe
done
check "which goes on when it comes" find_nodes
check "and works" works

sim_unbind csi
unbind_chip
check "the chip binds before its receiver" bind i2c ds90ur910q $CHIP
check "its diagnostics need none" prints '^pass' diagnose bist 10
sim_bind csi
check "the receiver finds it" find_nodes
check "and it works" works

sim_unbind i2c-0
sim_bind i2c-0
check "it returns with its bus" find_nodes
check "and works" works
