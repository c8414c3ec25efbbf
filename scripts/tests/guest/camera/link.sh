# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# Link state, brown-outs, a flapping LOCK pin and the cable diagnostics.
#
# board: none
# modules: serdes_sim ds90ur910q
# overlays: scripts/tests/boards/good/camera-*.dtso
# leaks: no

. /src/scripts/tests/guest/camera/lib.sh

input_is() {
	prints "Status *: .*\($1\)" v4l2-ctl -d "$VIDEO" --list-inputs
}

# changes COUNT: the watcher has had exactly that many events.
changes() {
	wait_for has_lines "$1" change watch.log && equal "$(grep -c change watch.log)" "$1"
}

# The time that the driver took to start, in milliseconds.
start_time() {
	echo $((($(sim_time csi start-end) - $(sim_time csi start-begin)) / 1000))
}

survives_brown_out() {
	sim_set des brown-out && wait_for status_is 'chip resets' "$1" && frames_flow
}

for name in small:00 polled:80; do
	config=${name#*:} name=${name%:*}
	board "camera-$name"
	check "$name: the input is fine while idle" input_is ok
	sim_set des cable out
	check "$name: with no cable it has no signal" input_is 'no signal'
	check "$name: a query says so" query_says 'Link has been severed'
	log_mark
	check "$name: a stream starts all the same" in_background stream stream "$VIDEO" sent.ppm
	check "$name: and says why no frames come" log_has 'no signal: LOCK stays low'
	check "$name: in bounded time" at_most "$(start_time)" 10000
	sim_set des cable in
	check "$name: the frames come with the signal" frames_flow
	check "$name: which a query then takes for the mode that was set" query_gives 64 48

	wait_for status_is lock high
	in_background watch watch "$SUBDEV"
	in_background video watch "$VIDEO"
	sim_set des cable out
	check "$name: pulling the cable raises an event" changes 1
	check "$name: on the video node too" wait_for has_lines 1 change video.log
	check "$name: the input has no signal" input_is 'no signal'
	sim_set des cable in
	check "$name: plugging it in raises another" changes 2
	check "$name: and brings frames back" frames_flow
	check "$name: the loss was counted" status_is 'signal losses' 1
	check "$name: and was no timing fault" status_is 'timing faults' 0
	finish video

	sim_set camera timing-fault yes
	check "$name: a timing fault is counted" wait_for status_is 'timing faults' 1
	check "$name: and shows in the input's status" input_is 'no sync lock'
	check "$name: and in a query" query_says 'No locks'
	sim_set camera timing-fault no

	sim_set des cable out
	changes 3 >/dev/null
	finish stream
	sim_set des cable in
	check "$name: a client that stopped on the loss hears of the return" changes 4
	check "$name: with the lanes out of ULPS, and a clock that stops" registers_are 19=00 "11=$config"
	check "$name: a new stream" captures
	check "$name: is not a change" changes 4
	finish watch
	check "$name: the chip goes off with the last subscriber" goes_off
	check "$name: and is left alone" is_left_alone 1.2

	start_stream
	check "$name: a brown-out in mid-stream is repaired" survives_brown_out 1
	finish stream
done

board camera-tied
check "without lock-gpios, a stream waits the lock time" start_stream
check "and a brown-out is repaired" survives_brown_out 1
check "a diagnostic that lacks its pins is refused" refuses 'not supported' diagnose bist 10
finish stream

board camera-options
in_background stream stream "$VIDEO" sent.ppm
sim_set des supply off
wait_for status_is lock low
sim_set des supply on
check "after an outage, a chip that cannot lock by its straps is restored" \
	wait_for registers_are 01=2d 02=24 03=d0 04=87 11=81 12=34 13=12 19=00
check "and locks" wait_for status_is lock high
finish stream

board camera-small
start_stream
check "a healthy stream needs no bus traffic" wait_for is_left_alone 1.2
log_mark
before=$(interrupts $CHIP)
sim_set des flap lock 3000 1000
wait_for 20 fails contains $DEBUG/status '^signal dips: 0' >/dev/null
sleep 3
sim_set des flap lock 0 1000
check "a flapping LOCK causes at most 60 interrupts" at_most $(($(interrupts $CHIP) - before)) 60
check "nor a log flood" at_most "$(log_count ds90ur910q)" 12
check "the final state is right" wait_for status_is lock high
check "and frames flow" frames_flow
sim_set des flap lock 500 1000
sim_set des cable out
check "also if it ends unlocked" wait_for status_is lock low
sim_set des cable in

check "no self test while streaming" refuses busy diagnose bist 10
check "no sweep while streaming" refuses busy diagnose eq_sweep 10
check "the stream is not disturbed" frames_flow
finish stream

check "there is no result before a run" prints '^not run$' cat $DEBUG/bist
for text in 0 -1 3600001 ten ''; do
	check "'$text' is not a time" refuses 'Invalid argument' diagnose bist "$text"
done
check "a good cable passes the self test" prints '^pass: no error in 100 ms$' diagnose bist 100
check "BISTEN is low afterwards" sim_is des pin-bisten 0

# The error is repeated, as one that comes while PASS settles does not count.
inject_until_done() {
	sim_set des bit-error && status_is state idle
}

diagnose bist 600000 >bist.log 2>&1 &
wait_for sim_is des pin-bisten 1
check "a stream is refused during the self test" refuses busy captures
check "a bit error ends it" wait_for inject_until_done
wait $!
check "with a failure" contains bist.log '^fail: bit errors$'

sh -c "echo 600000 >$DEBUG/bist" &
wait_for sim_is des pin-bisten 1
kill $!
check "a signal ends it too" wait_for status_is state idle
check "with BISTEN low" sim_is des pin-bisten 0
sim_set des cable out
check "no cable fails it" prints '^fail: no lock$' diagnose bist 10
check "and leaves no window" prints '^window: none$' diagnose eq_sweep 1
sim_set des cable in
check "the chip streams after all that" works

board camera-strapped
echo on >$DEVICE/power/control
diagnose eq_sweep 10 >sweep.txt
check "the sweep finds which serializer the straps select" contains sweep.txt '^serializer: 18-bit-gen2$'
check "and tells the levels apart" equal "$(sed -n 's/^level.*: //p' sweep.txt | tr '\n' ,)" \
	'no lock,no lock,no lock,errors,ok,ok,ok,errors,'
check "it reports the window" contains sweep.txt '^window: 4-6$'
check "and its centre" contains sweep.txt '^centre: 5$'
check "the straps rule again afterwards" registers_are 01=00 03=00 19=03
sim_set des eq-window 6 7
check "a marginal cable fails the self test" prints '^fail: bit errors$' diagnose bist 100

board camera-options
in_background watch watch "$SUBDEV"
check "a sweep with the devicetree's serializer" prints '^window: 5-7$' diagnose eq_sweep 10
check "restores the devicetree's level" registers_are 01=2d 03=d0
check "and is not a loss of signal" status_is 'signal losses' 0
finish watch
