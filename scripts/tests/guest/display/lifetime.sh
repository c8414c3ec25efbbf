# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2086
# board: none
# cmdline: fw_devlink=permissive
# overlays: scripts/tests/boards/good/display-small.dtso scripts/tests/boards/good/display-sense.dtso scripts/tests/boards/good/display-strapped-small.dtso scripts/tests/boards/good/display-ds99r-small.dtso
#
# Drivers are unbound and their modules removed, whatever is going on.

. /src/scripts/tests/guest/display/lib.sh

# The chip and the backlight go off, and both come back without a modeset.
survives_unbind() {
	local part=$1
	shift
	unbind "$@" && sim_is "$part" power off && dark && bind "$@" && wait_for lit
}

survives_rmmod() {
	rmmod "$1" && dark && modprobe "$1" && wait_for lit
}

modesets_while_unbound() {
	stop && unbind "$@" && modetest -M serdes-sim -c >/dev/null && bind "$@" && start && lit &&
		unbind "$@" && stop && rails_off && bind "$@" && wait_for shows
}

keeps_a_file_open() {
	exec 3<"$STATUS/$3/status"
	rmmod "$2" && fails cat <&3 || return
	exec 3<&-
	modprobe "$2" && wait_for shows
}

# The chain outlives the display controller and the driver, for as long as a client holds it.
client_goes_last() {
	start && sim_unbind display && rmmod $DRIVERS && fails rmmod serdes_kapi_drm && stop &&
		rails_off && no_bridges && rmmod serdes_kapi_drm &&
		modprobe -a $DRIVERS && sim_bind display && wait_for sim_card && shows
}

controller_returns() {
	sim_unbind display && sim_bind display && wait_for sim_card && start
}

# tries DEVICE PART: with the board in place.
tries() {
	start
	check "$2: unbound with the display on" survives_unbind "$2" $1
	check "$2: its module removed with the display on" survives_rmmod "$(echo $1 | cut -d' ' -f2)"
	check "$2: modesets while it is unbound" modesets_while_unbound $1
	check "$2: its module removed with debugfs open" keeps_a_file_open $1
}

board small
tries "$TX" tx
tries "$RX" rx
check "a client outlives everything" client_goes_last

unbind $TX
sim_set tx supply off
check "an enable with no driver goes through" start
check "but is logged" log_has '0-0038: no picture until a driver is bound'
check "and leaves the backlight off" dark
sim_set tx supply on
bind $TX
check "until there is one" wait_for lit
check "the board is not removed from under a client" refuses busy sim_board
check "whose picture stays" lit
sim_unbind display
check "nor once the card is unplugged" refuses busy sim_board

board strapped-small
tries "$STRAPPED" tx
start
sim_clear_events
unbind $STRAPPED
check "an unbind cuts the panel's supply only once nothing drives it" \
	sim_order 'panel pin-backlight 0' 'tx power off' 'panel pin-vcc 0'
bind $STRAPPED

board sense
tries "$TX" tx
start
sim_set tx stick msen low
check "tx: unbound with MSEN asserted" survives_unbind tx $TX
check "tx: unbinding is a hot-plug" unbind $TX
check "tx: so the connector is disconnected" connector_is disconnected
bind $TX
check "tx: until it is bound again" wait_for connector_is connected

sim_param bridge_connector Y
board ds99r-small 6
tries "$SER" ser
tries "$DESER" deser
start
sim_set deser flap lock 2000 500
check "deser: unbound with LOCK flapping" survives_unbind deser $DESER
sim_set deser flap lock 0 0
stop
check "a client outlives a connector that the chain made" client_goes_last

sim_param manual_cleanup Y
controller_returns
stop
check "a controller that cleans up by hand is unbound and bound" controller_returns
sim_set deser cable out
check "hot-plug events go to its new connector" wait_for connector_is disconnected
stop
