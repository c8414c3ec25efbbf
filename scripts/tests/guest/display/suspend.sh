# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2086
# board: none
# cmdline: fw_devlink=permissive
# overlays: scripts/tests/boards/good/display-failing.dtso scripts/tests/boards/good/display-sense.dtso scripts/tests/boards/good/display-tied.dtso scripts/tests/boards/good/display-ds99r-small.dtso
#
# System sleep with the rails cut, and shutdown.

. /src/scripts/tests/guest/display/lib.sh

sleep_with=suspend_system

sleeps_idle() {
	suspend_system && shows
}

sleeps_lit() {
	sim_clear_events && $sleep_with && heal && wait_for lit &&
		sim_order 'panel pin-backlight 0' "$1 power off" "$1 power on" 'panel pin-backlight 1'
}

board failing
cut_rails tx rx
check "idle" sleeps_idle
check "idle: off afterwards" off tx rx
start
sweep_part=tx sweep_fault=i2c-fail
check "with the display on" sleeps_lit tx
sleep_with=suspend_devices
check "I2C errors from each position" sweep tx i2c-fail 3 sleeps_lit tx
check "a failing supply" sweep tx 'pin-fail vcc' 3 sleeps_lit rx
stop
check "off afterwards" off tx rx
check "the PM count is as it was" \
	equal "$(cat /sys/bus/i2c/devices/0-0038/power/runtime_usage)" 1
sleep_with=suspend_system

board tied
cut_rails tx
suspend_system
check "a chip that wakes with its outputs on has them turned off" sim_is tx outputs off

board ds99r-small 6
cut_rails ser deser
start
sweep_part=ser sweep_fault='pin-fail den'
check "the DS99R pair with the display on" sleeps_lit deser
check "its sleep is not counted as a loss" status_is deserializer lock-losses 0

board sense
cut_rails tx
sim_clear_events
check "sensing, idle" sleeps_idle
check "sensing: the chip is off during the sleep" sim_order 'tx pin-pd 0' 'tx pin-vcc 0' 'tx pin-vcc 1'
sim_set panel cable out
check "sensing: it still works" wait_for connector_is disconnected
sim_set panel cable in
wait_for connector_is connected

# The guest powers off with the display on.
check "the display is on for the shutdown" start
sim_set tx off-at-shutdown yes
