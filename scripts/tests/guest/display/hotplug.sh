# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# board: none
# cmdline: fw_devlink=permissive
# overlays: scripts/tests/boards/good/display-sense*.dtso scripts/tests/boards/good/display-ds99r-*.dtso scripts/tests/boards/good/display-plain.dtso
#
# Cables come and go, and status lines misbehave.

. /src/scripts/tests/guest/display/lib.sh

uevents >uevents.log &

more_uevents() {
	[ "$(grep -c HOTPLUG=1 uevents.log)" -gt "$1" ]
}

# announces STATUS COMMAND...: COMMAND leads to a uevent, and to that status.
announces() {
	local wanted=$1 before
	shift
	before=$(grep -c HOTPLUG=1 uevents.log)
	"$@" && wait_for more_uevents "$before" && wait_for connector_is "$wanted"
}

jiggle() {
	printf 'cable out\n' >"$SIM/$1/control" && printf 'cable in\n' >"$SIM/$1/control"
}

# calm DEVICE: over three seconds, interrupts and messages come at a bounded rate.
calm() {
	local before since now
	before=$(interrupts "$1") || return
	IFS=. read -r since _ </proc/uptime
	log_mark
	sleep 3
	IFS=. read -r now _ </proc/uptime
	at_most $(($(interrupts "$1") - before)) $((12 + 2 * (now - since))) &&
		at_most "$(log_count "$1")" 4
}

# cable NAME PART: the display is on, and PART's cable is pulled and put back.
cable() {
	check "$1: a pulled cable is announced" announces disconnected sim_set "$2" cable out
	check "$1: the backlight goes off" dark
	check "$1: its return is announced" announces connected sim_set "$2" cable in
	check "$1: the picture returns by itself" wait_for lit
}

for name in sense-polled sense; do
	board $name
	check "$name: idle, the chip is on and its outputs are off" sim_is tx outputs off
	check "$name: the picture" shows
	check "$name: idle, a pulled cable is announced" announces disconnected sim_set panel cable out
	check "$name: debugfs agrees" status_is 0-0038 receiver 'not sensed'
	check "$name: idle, its return is announced" announces connected sim_set panel cable in
	check "$name: so is a cable that is back at once" announces connected jiggle panel
	check "$name: the event is cleared" wait_for sim_is tx pin-msen 1
	start
	cable $name panel
	sim_set tx i2c-fail 1 3
	check "$name: an event outlasts bus errors" announces connected jiggle panel
done

check "the events came by interrupt" at_most 1 "$(interrupts 0-0038)"
sim_set tx stick msen low
check "MSEN stuck low: no storm" calm 0-0038
cable "MSEN stuck low" panel
sim_set tx stick msen high
cable "MSEN stuck high" panel

board plain
start
sim_set rx cable out
echo detect >/sys/class/drm/card0-DPI-1/status
check "without ti,dc-coupled, RSEN is not believed" connector_is connected

for name in ds99r-small ds99r-polled; do
	board $name 6
	start
	check "$name: locking at enable is not counted" status_is deserializer lock-returns 0
	cable $name deser
	check "$name: the loss is counted" status_is deserializer lock-losses 1
	check "$name: and the return" status_is deserializer lock-returns 1
	stop

	sim_set deser cable out
	check "$name: an enable without a cable ends, and is announced" announces disconnected start
	check "$name: the backlight stays off" dark
	check "$name: the time-out is counted" status_is deserializer lock-timeouts 1
	check "$name: and logged" log_has 'deserializer: the link is down'
	check "$name: off, the link can be tried again" announces connected stop
	start
	check "$name: a late cable is announced" announces connected sim_set deser cable in
	check "$name: and gives the picture" wait_for lit
done

sim_param bridge_connector Y
board ds99r-small 6
start
cable "ds99r, with its own connector" deser

sim_set deser flap lock 1000000 20000
check "LOCK flapping: no storm" calm deserializer
check "LOCK flapping: it is counted" at_most 2 "$(status deserializer lock-losses)"
sim_set deser flap lock 0 0
check "LOCK steady again: the picture" wait_for lit
check "LOCK steady again: connected" wait_for connector_is connected
sim_set deser flap lock 1000000 20000
sim_set deser cable out
sim_set deser flap lock 0 0
check "LOCK flapping, then lost: disconnected" wait_for connector_is disconnected
