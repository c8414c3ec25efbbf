# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# A DS90UR910Q with no I2C: its limits, a slow start, and a fault at each step.
#
# board: none
# modules: serdes_sim ds90ur910q
# overlays: scripts/tests/boards/good/camera-no-bus*.dtso scripts/tests/boards/odd/camera-no-bus-*.dtso
# timeout: 1800

. /src/scripts/tests/guest/camera/lib.sh

board camera-no-bus-failing
check "no register can be read" prints 'Inappropriate ioctl' \
	sh -c "v4l2-dbg -d $SUBDEV -c subdev0 --verbose -g 0x30 2>&1 || true"
check "the timings end at 65 MHz" prints 'Maximum PClock: 65000000' subdev --get-dv-timings-cap
log_mark
check "a mode at 50 Hz is refused" fails set_mode 21000000 64 800 48 525
check "for want of the bus" log_has 'at 50 Hz: a chip on I2C'
check "the built-in self test needs none" prints '^pass' diagnose bist 10
check "selftest.sh passes, and skips what needs a register" \
	prints 'eq-sweep: skipped' sh /src/samples/serdes/selftest.sh -n

start_stream
in_background watch watch "$SUBDEV"
sim_set des cable out
check "pulling the cable raises an event" wait_for has_lines 1 change watch.log
check "and a query says why" query_says 'Link has been severed'
sim_set des cable in
check "frames come back with it" frames_flow
finish watch
sim_set des brown-out
check "and after a brown-out" frames_flow

sim_set des suspend-cuts-supply yes
check "suspend in mid-stream, with PDB failing" sweep des 'pin-fail pdb' 1 rides_through
finish stream

sh -c "echo 600000 >$DEBUG/bist" 2>/dev/null &
wait_for sim_is des pin-bisten 1
check "unbind during the self test" unbind_chip
check "ends it with an error" fails wait $!
check "and leaves the chip off" is_released
bind_chip

for pin in vddio pdb lock; do
	check "a stream, with $pin failing" sweep des "pin-fail $pin" 1 streaming
done
check "probe, with PDB failing" sweep des 'pin-fail pdb' 1 probing

# The stand-in would start with the lanes off too, but says so.
starts_from_lp11() {
	log_mark
	captures && log_lacks 'not in LP-11' && wait_for sim_is des power off
}

sim_set des unkind slow-answer
check "with a large capacitor on PDB, the lanes are in LP-11 for the receiver" starts_from_lp11
sim_set des stick lock high
check "also if LOCK floats high until then" starts_from_lp11

board camera-no-bus-tied
sim_set des unkind slow-answer
check "and with no pin at all" starts_from_lp11

board camera-no-bus-source
media-ctl -d "$(sim_media)" -V '"board:source":0 [fmt:RGB888_1X24/64x48]'
sim_set des unkind slow-answer
sim_clear_events
check "and while the source is still stopped" starts_from_lp11
check "which starts after the chip, and stops after it" sim_order \
	'des pin-pdb 1' 'source start' 'des pin-pdb 0' 'source stop'

log_mark
board camera-no-bus-clock
check "an endpoint that implies a continuous clock is named" log_has 'clock-noncontinuous is missing'
check "the chip streams all the same" works
check "and the receiver is told the truth" sim_is csi clock non-continuous

board camera-no-bus
check "each allocation of the probe may fail" sweep_allocations
