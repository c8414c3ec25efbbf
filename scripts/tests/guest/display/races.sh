# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2086
# board: none
# cmdline: fw_devlink=off
# overlays: scripts/tests/boards/good/display-small.dtso
#
# A bridge probes while its panel is listed, but is still probing or is being removed. With
# fw_devlink, the driver core itself warns of any probe during the removal.

. /src/scripts/tests/guest/display/lib.sh

SLOW='platform serdes-sim-slow-panel panel'
KNOBS=/sys/module/serdes_slow_panel/parameters

modprobe serdes_slow_panel

# A board whose receiver has never seen its panel, which is left to the slow driver.
fresh_board() {
	rmmod ds90cr2x6a && solder small && wait_for bound platform panel-simple panel &&
		unbind platform panel-simple panel &&
		echo serdes-sim-slow-panel >/sys/bus/platform/devices/panel/driver_override
}

is_blocked() {
	grep '^State:.D' "/proc/$1/status" && bound $RX
}

# overtakes COMMAND...: the receiver starts to probe while COMMAND is held in the panel's driver.
overtakes() {
	local receiver status=0
	echo Y >$KNOBS/hold
	"$@" &
	wait_for contains $KNOBS/held Y || status=1
	modprobe ds90cr2x6a &
	receiver=$!
	wait_for is_blocked $receiver && [ ! -e $STATUS/lvds-receiver ] || status=1
	echo N >$KNOBS/hold
	wait
	settle
	return $status
}

waits_for_panel() {
	fails bound $RX && wait_for deferred lvds-receiver 'panel'
}

returns_with_panel() {
	bind $SLOW && wait_for bound $RX
}

fresh_board
check "a panel that is still probing is waited for" overtakes bind $SLOW
check "and then used" wait_for bound $RX
unbind $SLOW
check "the bridge goes with its panel" fails bound $RX
check "and returns with it" returns_with_panel
unbind $SLOW

fresh_board
echo Y >$KNOBS/fail
check "a panel whose probe will fail is waited for" overtakes bind $SLOW
check "and is not used" waits_for_panel
echo N >$KNOBS/fail
check "until a probe of it works" returns_with_panel
unbind $SLOW

fresh_board
bind $SLOW
check "a panel that is leaving is waited for" overtakes unbind $SLOW
check "and is not used either" waits_for_panel
check "until it is back" returns_with_panel
unbind $SLOW
