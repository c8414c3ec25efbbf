# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# board: none
# cmdline: fw_devlink=permissive
# overlays: scripts/tests/boards/bad/display-*.dtso
#
# A fault that the devicetree admits is refused, with its cause.

. /src/scripts/tests/guest/display/lib.sh

# at_probe NAME ERE
at_probe() {
	solder "$1"
	check "$1: the probe is refused" wait_for log_has "error -(22|EINVAL): .*$2"
	check "$1: no display, and nothing left on" nothing_came_up
}

nothing_came_up() {
	wait_for deferred board:display 'no bridge' && fails sim_card && rails_off
}

# at_modeset NAME SIZE ERE
at_modeset() {
	board "$1"
	picture=$2.ppm
	[ -e "$picture" ] || picture make "$2" >"$picture"
	check "$1: the modeset is refused" fails start
	check "$1: the log says why" log_has "$3"
	check "$1: nothing is left on" rails_off
}

at_probe address 'reg is 0x40; it must be 0x38 to 0x3f'
at_probe balance 'ti,dc-balance needs a DS90CF388.* /lvds-receiver cannot'
at_probe balance-decoder 'ti,dc-balance needs a DS90CF388'
at_probe bus-width 'port@0/endpoint: bus-width is 24; for a single link it must be 12'
at_probe disabled 'it leads to /panel, which is disabled'
at_probe ds90cr216a-lanes 'data-mapping is jeida-24; for a DS90CR216A it must be jeida-18'
at_probe half-link 'has dual-lvds-odd-pixels, but port 2 is not connected'
at_probe interrupt 'interrupts needs ti,dc-coupled'
at_probe pclk-sample 'pclk-sample is 2; it must be 0 or 1'
at_probe strapped-sense 'ti,dc-coupled needs a chip on I2C'
at_probe swapped 'has dual-lvds-even-pixels, but the chip cannot swap its links'
at_probe swing 'ti,high-swing needs vodsel-gpios'
at_probe unmarked '/panel/ports/port@0: dual-lvds-odd-pixels is missing'

at_modeset clock 64x48 'mode 1024x768 refused: pixel clock 66 MHz is outside 25-65 MHz'
at_modeset odd-line 64x48 'needs an even width and line length, not 1600 in 2159'
at_modeset edge 64x48 'sink samples on the falling edge, but the data is valid on the rising'
at_modeset data-enable 64x48 'the sink takes it active low, but the link carries it high'
at_modeset lanes 64x48 'the sink takes jeida-24, but the link carries jeida-18'
at_modeset mapping 64x48 'the sink takes vesa-24, but the link carries jeida-24'

refused_often() {
	local since now
	IFS=. read -r since _ </proc/uptime
	log_mark
	repeat 40 fails kms-show small.ppm true >/dev/null 2>&1 || return
	IFS=. read -r now _ </proc/uptime
	at_most "$(log_count 'format refused')" $((10 * ((now - since + 1) / 5 + 2)))
}

check "a client that insists cannot flood the log" refused_often
