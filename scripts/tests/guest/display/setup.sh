# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2086
# board: none
# cmdline: fw_devlink=permissive
# overlays: scripts/tests/boards/good/display-*.dtso scripts/tests/boards/lying/display-*.dtso
#
# The chips are told what the board needs, in the datasheets' order, and within their limits.

. /src/scripts/tests/guest/display/lib.sh

refuses_clock() {
	log_mark
	fails shows -k "$1" && log_has "$2: mode 64x48 refused: pixel clock .* is outside $3 MHz"
}

# limits DEVICE MIN MAX [ACCEPTS]: in MHz.
limits() {
	local accepts=${4:-shows}
	check "$1: takes $2 MHz" "$accepts" -k $(($2 * 1000))
	check "$1: takes $3 MHz" "$accepts" -k $(($3 * 1000))
	check "$1: refuses just under $2 MHz" refuses_clock $(($2 * 1000 - 1)) "$1" "$2-$3"
	check "$1: refuses just over $3 MHz" refuses_clock $(($3 * 1000 + 1)) "$1" "$2-$3"
}

# The display controller has no LVDS output, but says so only after the bridge has agreed.
reaches_controller() {
	log_mark
	fails shows "$@" && log_has 'cannot drive bus format 0x1010' && log_lacks refused
}

drives() {
	equal "$(sim_state display | sed -En 's/^(edge|de|setup-ps|hold-ps) //p' | xargs)" "$*"
}

board plain
check "probing leaves the chain off" off tx rx
sim_clear_events
start -f 3
check "the picture is right after page flips" lit
check "the DS90C387R asks for its reset edge and its times" drives falling high 1800 2000
check "supply, pin, outputs off, outputs on, lock, backlight" sim_order 'tx pin-vcc 1' \
	'tx pin-pd 1' 'tx write 0x08 0x3a' 'tx write 0x08 0x3b' \
	'rx locked' 'panel pin-backlight 1'
# The PLL runs with the outputs off, so on a slow host it can lock before they are turned on.
check "the transmitter locks before the receiver" sim_order 'tx pin-pd 1' 'tx locked' 'rx locked'
check "DS90CR286A: supply, clock, PWR DWN" sim_order 'rx pin-vcc 1' 'tx locked' 'rx pin-pwrdwn 1'
check "an enable and three flips take two transfers" \
	equal "$(sim_events | grep -Ec ' tx (read|write) ')" 2
check "debugfs decodes the registers" equal "$(xargs <$STATUS/0-0038/status | cut -d' ' -f1-25)" \
	"part: DS90C387R pixel-clock: 25-65 MHz state: enabled power: on register-08: 0x3b \
register-09: $(sim_get tx reg-09) outputs: on first-edge: falling links: single \
clock: single-ended hsync: sent vsync: sent"
sim_clear_events
stop
check "backlight, outputs, pin, supply" sim_order 'panel pin-backlight 0' 'tx write 0x08 0x3a' \
	'tx pin-pd 0' 'tx pin-vcc 0'
check "disabling leaves the chain off" off tx rx
check "debugfs leaves a chip that is off alone" status_is 0-0038 power off
limits 0-0038 25 65

board small
start
check "the rising edge: picture" lit
check "the rising edge: advertised" drives rising high 1800 2000

board options
start
check "DE low and a differential clock: picture" lit
check "DE low: advertised" drives falling low 1800 2000
check "ti,no-hsync gates HSYNC" sim_is panel syncs vsync
stop
limits 0-0038 25 85

board tied
check "with no way to power down, the outputs are off from probe" sim_is tx outputs off
start
check "ti,no-vsync gates VSYNC" sim_is panel syncs hsync
stop
check "and they are off again after a disable" sim_is tx outputs off

board dual-small
limits 0-0038 50 170
board dual-balanced
limits 0-0038 50 130
board strapped-small
limits transmitter 25 65

board vesa
check "a vesa-24 link into a DS90CR286A at 66 MHz" shows -k 66000
check "the DS90CR286A's limit applies behind a DS90C387R" refuses_clock 66001 lvds-receiver 20-66
board direct-ds90cr286a
limits lvds-receiver 20 66 reaches_controller
board direct-ds90cr216a
limits lvds-receiver 20 66 reaches_controller

board ds99r-small 6
check "probing leaves the DS99R pair off" off ser deser
sim_clear_events
start
check "the DS99R101 asks for its edge and its times" drives rising high 5000 5000
check "DS99R101: supply, TRFB, TPWDNB, DEN" sim_order 'ser pin-vcc 1' 'ser pin-trfb 1' \
	'ser pin-tpwdnb 1' 'ser pin-den 1'
check "DS99R102: supply, RRFB, signal, RPWDNB, LOCK, REN, backlight" sim_order 'deser pin-vcc 1' \
	'deser pin-rrfb 1' 'ser pin-den 1' 'deser pin-rpwdnb 1' 'deser pin-lock 1' 'deser pin-ren 1' \
	'panel pin-backlight 1'
sim_clear_events
stop
check "and back" sim_order 'panel pin-backlight 0' 'deser pin-ren 0' 'ser pin-den 0' \
	'ser pin-tpwdnb 0' 'ser pin-trfb 0' 'ser pin-vcc 0'
check "disabling leaves the DS99R pair off" off ser deser
limits serializer 3 40
board direct-ds99r102 6
limits deserializer 3 40

board ds99r-polled 6
start
check "falling edges: picture" lit
check "ti,high-swing raises VODSEL" contains /sys/kernel/debug/gpio 'vodsel.*out hi'
stop
check "and VODSEL is low while the chip is off" contains /sys/kernel/debug/gpio 'vodsel.*out lo'
board ds99r-tied 6
check "a DS99R pair with no pins" shows
board ds99r-panel 6
sim_set deser lock-time 0
check "a DS99R101 straight into a panel" shows

board rotated
check "the panel's orientation reaches the connector" \
	prints 'value: 3' sh -c 'modetest -M serdes-sim -c | grep -A 3 "panel orientation"'

sim_param bridge_connector Y
for name in plain:8 strapped-small:8 sense:8 ds99r-small:6 ds99r-tied:6; do
	board "${name%:*}" "${name#*:}"
	check "${name%:*}: with the connector made by the chain" shows
	check "${name%:*}: it is connected, and the only one" connector_is connected
done
