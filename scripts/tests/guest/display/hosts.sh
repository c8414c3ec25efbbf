# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2086
# board: none
# cmdline: fw_devlink=permissive
# overlays: scripts/tests/boards/odd/display-[cdelm]*.dtso scripts/tests/boards/odd/display-shared-*.dtso scripts/tests/boards/good/display-*depth.dtso
# leaks: no
#
# Ordinary boards, and display controllers with the habits of the kernel's own.

. /src/scripts/tests/guest/display/lib.sh

drives() {
	equal "$(sim_state display | sed -En 's/^(bus|edge|de) //p' | xargs)" "$*"
}

# offers KHZ: the connector's one mode has that clock.
offers() {
	equal "$(modetest -M serdes-sim -c | awk '$1 ~ /^#[0-9]/ { print $12 }')" "$1"
}

# with PARAMETER COMMAND...: for a parameter of the display controller.
with() {
	local parameter=$1 status=0
	shift
	sim_param "$parameter" Y
	"$@" || status=$?
	sim_param "$parameter" N
	return $status
}

controller_returns() {
	sim_unbind display && sim_bind display && wait_for sim_card
}

# The chip's edge is not the panel's, and the panel states no format.
gets_the_bus() {
	start && lit && drives rgb666 rising low && stop
}

board ds99r-de-low 6
check "a DS99R pair's bus, with its panel's DE, is in the atomic state" gets_the_bus
check "and in the timings" with bus_from_timings gets_the_bus
check "and in the connector" with bus_from_connector gets_the_bus

sim_param bridge_connector Y
check "a controller attaches its chain after registering" with late_attach controller_returns
check "and has the connector" connector_is 'unknown'
check "which shows the picture" shows
start
check "a controller goes without disabling its chain" with no_shutdown sim_unbind display
stop
check "the backlight goes off all the same" wait_for dark
check "and so do the chips" wait_for off ser deser
sim_param bridge_connector N
sim_bind display
check "the next controller gets its picture" wait_for shows

sim_set deser cable out
check "a framebuffer console starts with the cable out" with console controller_returns
check "and finds no link" wait_for status_is deserializer link down
sim_clear_events
sleep 2
check "it leaves the display on" fails sim_order 'display disable-begin'
check "and the backlight off" dark
sim_set deser cable in
check "until the cable is back" wait_for sim_is panel status ok

board converter
start
check "a dual link behind a converter" lit
check "asks for plain RGB888 on the converter's edge" drives rgb888 falling high

picture make 640x480 >vga.ppm
for name in depth ds90cr216a-depth; do
	board $name 6
	picture=vga.ppm
	check "$name: a 24-bit panel behind an 18-bit link" shows
done
picture=small.ppm

board clock-range
check "a panel that is typically too fast gets the chain's fastest clock" offers 65000
check "and its picture" shows
board lvds-clock-range
check "one that is typically too slow gets the slowest" offers 25000
board clock-apart
check "one whose range is beyond the chain's gets no mode" offers ''
check "and the log says why" log_has 'pixel clock 71 MHz is outside 25-65 MHz'

board shared-powerdown
check "two chips share a power-down line" shows
check "which is low once both are off" sim_is rx pin-pwrdwn 0
start
unbind $TX
check "and stays high while one is on" sim_is rx power on
bind $TX
check "the other joins it again" wait_for lit

board misnamed
check "a line under an unknown name is named" log_has 'lvds-receiver: .*enable-gpios is ignored'
check "and so is a supply" log_has '0-0038: .*vcc-supply is ignored'
check "and nothing else is" equal "$(log_count 'is ignored')" 2

# A bridge that has been offered as a panel keeps its node, so this board stays.
board encoder
sim_set tx lock-time 0
start
check "a DS90CR286A behind a source that takes only a panel" lit
unbind $RX
check "unbound, it turns the backlight off" dark
check "and leaves no bridge for its source to find" \
	fails contains /sys/kernel/debug/dri/bridges kapi_kms
bind $RX
check "bound again, it has the picture" wait_for lit
sim_clear_events
stop
check "the backlight, the chip and its supply go off" \
	sim_order 'panel pin-backlight 0' 'rx pin-pwrdwn 0' 'rx pin-vcc 0'
