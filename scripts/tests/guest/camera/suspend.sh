# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# System suspend with the rails cut, idle and in mid-stream, and with faults on the way; shutdown.
#
# board: none
# modules: serdes_sim ds90ur910q
# overlays: scripts/tests/boards/good/camera-*.dtso
# leaks: no

. /src/scripts/tests/guest/camera/lib.sh

board camera-polled
sim_set des suspend-cuts-supply yes
goes_off
power_ups=$(sim_get des power-ups)
check "suspend while idle" suspend_devices
check "does not wake the chip" sim_is des power-ups "$power_ups"
check "which works afterwards" works

start_stream
in_background watch watch "$SUBDEV"
sim_clear_events
check "suspend in mid-stream" suspend_system
check "quiets the lanes, powers down, and starts again in order" sim_order \
	'des lanes ulps' 'des pin-pdb 0' 'des pin-vdd 0' 'des pin-pdb 1' 'des lanes idle' 'des lanes active'
check "frames flow afterwards" frames_flow
check "with no source change" fails contains watch.log change
finish watch

sim_param restart_stream 1
check "suspend with a receiver that stops the stream for it" suspend_devices
check "frames flow afterwards" frames_flow
sim_param restart_stream 0

finish stream
board camera-failing
start_stream
check "suspend and resume, with the bus failing from each transfer on" \
	sweep des i2c-fail 100000 rides_through
check "and with a supply failing" sweep des 'pin-fail vddio' 1 rides_through
finish stream
check "the counts are balanced after that" works

sh -c "echo 600000 >$DEBUG/bist" &
wait_for sim_is des pin-bisten 1
check "a self test does not hold up a suspend" suspend_devices
kill $!
wait_for status_is state idle
check "and the chip works afterwards" works

board camera-tied
sim_set des suspend-cuts-supply yes
start_stream
check "with PDB tied high, suspend in mid-stream" suspend_devices
check "frames flow afterwards" frames_flow
finish stream
wait_for registers_are 01=02 19=03
check "suspend while idle" suspend_devices
check "the lanes are quiet afterwards, though the chip was reset" wait_for registers_are 01=02 19=03

board camera-no-bus
sim_set des suspend-cuts-supply yes
start_stream
sim_clear_events
check "with no I2C, suspend in mid-stream" suspend_devices
check "powers down and up in order" sim_order \
	'des pin-pdb 0' 'des pin-vdd 0' 'des pin-vdd 1' 'des pin-pdb 1'
sim_set des cable out
check "LOCK is followed afterwards" wait_for status_is 'signal losses' 1
sim_set des cable in
check "and frames come back with the cable" frames_flow
check "it can be unbound in mid-stream" unbind_chip
finish stream >/dev/null
check "which leaves it off" is_released

# The guest powers off in mid-stream.
board camera-small
check "a stream runs for the shutdown" start_stream
sim_set des off-at-shutdown yes
