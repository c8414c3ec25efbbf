# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2086
# board: none
# cmdline: fw_devlink=permissive
# overlays: scripts/tests/boards/odd/display-*boot-on.dtso scripts/tests/boards/good/display-tied.dtso
# icount: yes
# leaks: no
#
# From power-on to the first picture: what a boot loader leaves, and chips that are slow to start.

. /src/scripts/tests/guest/display/lib.sh

# boots NAME BITS 'PART PIN'...: the drivers probe on a board where those pins were left high.
boots() {
	local pin
	rmmod $DRIVERS && solder "$1" || return
	bits=$2
	shift 2
	for pin; do
		sim_set "${pin% *}" stick "${pin#* }" high
	done
	sim_clear_events
	modprobe -a $DRIVERS && wait_for sim_card || return
	for pin; do
		sim_set "${pin% *}" stick "${pin#* }" free
	done
}

happened() {
	sim_events | grep -Ec " $1\$" || true
}

undisturbed() {
	sim_events && equal "$(happened '(pin-[a-z]+ 0|power off|write .*)')" 0
}

centiseconds() {
	tr -d . </proc/uptime | cut -d' ' -f1 | sed 's/^0*//'
}

check "a boot loader's chain is probed" boots boot-on 8 'tx pd' 'rx pwrdwn'
check "and is left running" undisturbed
check "with its outputs on" sim_is tx outputs on
check "until the first modeset" shows
check "after which it goes off as usual" off tx rx

check "a chain that has only its rails on is probed" boots boot-on 8
check "and the rails are not cut" equal "$(happened 'pin-vcc 0')" 0
check "but the chips stay in power-down" sim_is tx power off
check "until the first modeset" shows
check "after which the rails go off too" off tx rx

unbind $TX
sim_set tx i2c-fail 1
check "a DS90C387R that misses its first transfer is probed" bind $TX
sim_set tx i2c-fail 1 20
start
check "one that misses twenty at an enable shows the picture at once" lit
check "and they are counted" status_is 0-0038 unanswered 20
stop
unbind $TX
sim_set tx answer absent
since=$(centiseconds)
check "an absent one is refused" fails bind $TX
check "within two seconds" at_most $(($(centiseconds) - since)) 200
check "with what to look at" log_has "cannot read the chip's ID; check its supply, PD"

# boots_tied VALUE: the same for a DS90C387R with no PD line, which has that in register 0x08.
boots_tied() {
	rmmod $DRIVERS && solder tied && i2cset -y 0 0x38 0x08 "$1" || return
	sim_clear_events
	modprobe -a $DRIVERS && wait_for sim_card
}

# Table 5: the board has no VSYNC, so VEN is clear.
check "a boot loader's DS90C387R with PD tied high is probed" boots_tied 0x1b
check "and is left sending" undisturbed
check "until the first modeset" shows
check "after which its outputs go off" sim_is tx outputs off
check "it is probed again" boots_tied 0x1b
unbind $TX
check "an unbind before any modeset turns its outputs off" sim_is tx outputs off
check "one with another board's settings is probed" boots_tied 0x19
check "and is silenced" sim_is tx outputs off

check "a boot loader's DS99R pair is probed" boots ds99r-boot-on 6 \
	'ser tpwdnb' 'ser den' 'ser trfb' 'deser rpwdnb' 'deser ren' 'deser rrfb'
check "and is left running too" undisturbed

echo 0 >/sys/class/backlight/backlight/bl_power
check "a backlight is left on" fails dark
sim_set deser cable out
start
check "it goes off at an enable that finds no link" dark
stop
check "and the pair after the disable" off ser deser
sim_set deser cable in
wait_for connector_is connected

# dips AFTER: LOCK drops for 15 ms, that many microseconds after it rises.
dips() {
	local events dips
	events=$(status deserializer hot-plugs) dips=$(status deserializer lock-dips)
	sim_set deser lock-drop "$1" 15000
	sim_clear_events
	start && lit && usleep 200000 && status_is deserializer lock-dips $((dips + 1)) &&
		status_is deserializer hot-plugs "$events" && equal "$(happened 'pin-backlight 1')" 1 &&
		sim_order 'deser pin-lock 1' 'deser pin-lock 0' 'deser pin-lock 1' 'panel pin-backlight 1' &&
		stop
}

check "LOCK drops as soon as it has risen: no flash and no event" dips 2000
check "nor if it drops 18 ms later" dips 18000
