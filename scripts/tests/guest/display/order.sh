# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2086
# board: scripts/tests/boards/good/display-small.dtso
#
# Modules and providers come in any order, with the kernel's usual ordering of probes.

. /src/scripts/tests/guest/display/lib.sh

# loads MODULE...: in that order, on the board that is in place.
loads() {
	local module
	sim_unbind display && rmmod $DRIVERS && no_bridges || return
	sim_bind display
	for module; do
		modprobe "$module" || return
	done
	wait_for sim_card && shows
}

# waits_for BUS DRIVER PROVIDER DEVICE ERE: DEVICE waits, quietly, and the chain then comes up.
waits_for() {
	local power_ups
	sim_unbind display && rmmod $DRIVERS && unbind "$1" "$2" "$3" && modprobe -a $DRIVERS &&
		wait_for deferred "$4" "$5" && settle || return
	power_ups=$(sim_get tx power-ups) && [ ! -e "$STATUS/$4" ] && rails_off &&
		settle && sim_is tx power-ups "$power_ups" || return
	bind "$1" "$2" "$3" && sim_bind display && wait_for sim_card && shows
}

panel_leaves() {
	start && unbind platform "$1" panel && fails bound $2 && dark && stop && rails_off &&
		modetest -M serdes-sim -c >/dev/null && bind platform "$1" panel &&
		wait_for bound $2 && shows
}

check "the board comes up at boot" wait_for shows
check "the receiver's module first" loads ds90cr2x6a ds90c387r ds99r10x
check "the transmitter's module first" loads ds90c387r ds90cr2x6a ds99r10x
rmmod ds90cr2x6a
sim_unbind display
unbind $TX
echo 0-0038 >/sys/bus/i2c/drivers_probe
check "a missing bridge is named" deferred 0-0038 'waiting for the panel or bridge /lvds-receiver'
modprobe ds90cr2x6a
sim_bind display
check "and then found" wait_for shows
check "a late panel" waits_for platform panel-simple panel lvds-receiver panel
check "a late supply" waits_for platform reg-fixed-voltage regulator-tx 0-0038 'regulator-tx|supply'
check "a late GPIO chip" waits_for platform serdes-sim-gpio board:gpio 0-0038 'gpio|regulator'
check "the panel is unbound with the display on, and its bridge returns with it" \
	panel_leaves panel-simple "$RX"
