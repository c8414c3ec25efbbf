# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# Unbinding and module removal in every state, concurrent clients, and several chips.
#
# board: none
# modules: serdes_sim ds90ur910q
# overlays: scripts/tests/boards/good/camera-*.dtso
# cpus: 2

. /src/scripts/tests/guest/camera/lib.sh

comes_back() {
	is_released && bind_chip && works
}

board camera-small
start_stream
check "the module is pinned while a receiver uses it" fails rmmod ds90ur910q
check "unbind in mid-stream" unbind_chip
check "the client gets an error, and does not hang" wait_for contains stream.log VIDIOC_
finish stream >/dev/null
check "the chip is off, and comes back" comes_back

sim_param keep_pipeline Y
start_stream
check "unbind under a receiver that keeps its pipeline" unbind_chip
check "the chip is bound again meanwhile" bind_chip
finish stream >/dev/null
check "and works once that pipeline has stopped" works
sim_param keep_pipeline N

in_background watch watch "$SUBDEV"
check "unbind with the node open and subscribed" unbind_chip
check "every request on it is refused" wait_for contains watch.log '^gone'
check "the module is pinned by it" fails rmmod ds90ur910q
check "the chip is off, and comes back while it is open" comes_back
check "closing it is harmless" finish watch

exec 7<$DEBUG/status 8>$DEBUG/bist
check "unbind with debugfs files open" unbind_chip
check "the modules can then be removed" rmmod ds90ur910q serdes_kapi_v4l2
check "reading fails" fails cat <&7
check "writing fails" fails sh -c 'echo 1 >&8'
exec 7<&- 8>&-
check "the module loads again" modprobe ds90ur910q
find_nodes
check "and works" works

for file in bist eq_sweep; do
	sh -c "echo 600000 >$DEBUG/$file" 2>/dev/null &
	wait_for status_is state diagnosing
	check "unbind during $file" unbind_chip
	check "ends it with an error" fails wait $!
	check "with BISTEN low" sim_is des pin-bisten 0
	check "the chip is off, and comes back" comes_back
done

# With no lock a run spends its time waiting. If the unbind comes too late, BISTEN has pulsed.
ends_without_verdict() {
	! wait $! || sim_order 'des pin-bisten 1' 'des pin-bisten 0' 'des pin-pdb 0'
}

sim_set des cable out
sim_clear_events
sh -c "echo 600000 >$DEBUG/bist" 2>/dev/null &
wait_for sim_order 'des pin-pdb 1'
check "unbind while the self test waits for a lock" unbind_chip
check "gives no verdict on a chip that is off" ends_without_verdict
sim_set des cable in
check "the chip is off, and comes back" comes_back

start_stream
sim_set des flap lock 100000 500
sim_set des flap pass 100000 700
check "unbind with interrupts and work pending" unbind_chip
sim_set des flap lock 0 1
sim_set des flap pass 0 1
finish stream >/dev/null
check "the chip is off, and comes back" comes_back

start_stream
in_background watch watch "$SUBDEV"
check "the receiver is unbound in mid-stream" sim_unbind csi
finish stream >/dev/null
check "its node can be closed afterwards" finish watch
check "the chip goes off" goes_off
check "the module can then be removed while bound" rmmod ds90ur910q
modprobe ds90ur910q
sim_bind csi
find_nodes
check "and all works again" works

check "clients race with streams, diagnostics, faults and unbinding" stress 15
check "the chip works after that" works

# The other chips, as NODE SUFFIX:DEVICE.
board camera-several
OTHERS='2:0-003d 3:1-0036'
start_stream
for other in $OTHERS; do
	n=${other%:*}
	picture make 64x48 "$n" >"sent$n.ppm"
	sim_feed "sent$n.ppm" "camera$n"
	wait_for bound i2c ds90ur910q "${other#*:}"
	in_background "stream$n" stream "$(sim_video "csi$n")" "sent$n.ppm"
	check "chip ${other#*:} has its own picture" frames_flow "stream$n"
done
sim_set des2 cable out
check "one chip loses its signal" \
	wait_for contains /sys/kernel/debug/serdes/0-003d/status '^signal losses: 1'
check "its neighbour on the bus does not" status_is 'signal losses' 0
check "the chip at the same address on the other bus is unbound" unbind i2c ds90ur910q 1-0036
check "the first streams on" frames_flow
finish stream
finish stream2
finish stream3 >/dev/null

start_stream
in_background watch watch "$SUBDEV"
check "the whole board is removed in mid-stream" sim_board
finish stream >/dev/null
finish watch
check "every module can be removed" rmmod ds90ur910q serdes_kapi_v4l2 serdes_kapi
