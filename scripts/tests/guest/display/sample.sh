# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2086
# board: scripts/tests/boards/odd/display-sample.dtso
#
# The sample bridge, which uses the lower floor alone.

. /src/scripts/tests/guest/display/lib.sh

SAMPLE='platform serdes_bridge_sample serializer'
bits=6

# The receiver is inside the panel, whose delays would cover its lock time.
sim_set deser lock-time 0

check "the sample binds by its alias" wait_for bound $SAMPLE
wait_for sim_card
check "it uses nothing of the upper floor or of wire" \
	fails grep -E '_R[A-Za-z0-9_]*_(8kapi_drm|4wire)' /lib/modules/*/serdes_bridge_sample.ko
check "modetest's picture reaches the panel" modetest_shows 64x48 -s "$(first_pipe):64x48" -F tiles
check "the chip is off afterwards" wait_for off ser
check "it takes 40 MHz" shows -k 40000
check "and no more" fails shows -k 40001

start
sim_clear_events
check "its module is removed with the display on" rmmod serdes_bridge_sample
check "which turns off the backlight and then the chip" \
	sim_order 'panel pin-backlight 0' 'ser pin-tpwdnb 0' 'ser pin-vcc 0'
check "the bridge that is left can be disabled" stop
check "and has no modes" fails prints '#0 64x48' modetest -M serdes-sim -c
sim_unbind display
check "it goes with the display controller" no_bridges

sim_param bridge_connector Y
modprobe serdes_bridge_sample
sim_bind display
check "loaded again, with the connector made by the chain" wait_for shows
