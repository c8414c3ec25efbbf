# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# Boards as people build them: lesser I2C adapters, slow chips, shared rails, slips in the
# devicetree, and a boot loader that expects the chip as strapped.
#
# board: none
# modules: serdes_sim ds90ur910q
# overlays: scripts/tests/boards/good/camera-*.dtso scripts/tests/boards/odd/camera-*.dtso
# icount: yes
# leaks: no

. /src/scripts/tests/guest/camera/lib.sh

# Prints how many milliseconds a command takes.
timed() {
	local start end
	read -r start _ </proc/uptime
	"$@" >/dev/null 2>&1
	read -r end _ </proc/uptime
	echo $(((${end%.*} - ${start%.*}) * 1000 + (1${end#*.} - 1${start#*.}) * 10))
}

# Prints the registers that have been written since the events were cleared.
written() {
	sim_events | sed -n 's/.* des write 0x\(..\) .*/\1/p' | sort -u | xargs
}

log_mark
board camera-small
check "a right devicetree draws no remark" log_lacks 'ignored'
sim_clear_events
works >/dev/null
check "a plain board has only its clock mode and its lanes written" equal "$(written)" '11 19'

sim_set des unkind slow-answer
check "a chip with a large capacitor on PDB streams from cold" works
sim_set des unkind none
unbind_chip
sim_set des answer absent
taken=$(timed bind i2c ds90ur910q $CHIP)
check "an absent chip is given a second" at_most 1000 "$taken"
check "and fails its probe within two" at_most "$taken" 2000
sim_set des answer normal
bind_chip

sim_set des unkind lock-bounces no-lock-in-ulps
in_background video watch "$VIDEO"
start_stream
sleep 0.5
check "a LOCK that bounces at the start is no event" fails contains video.log change
sim_set des cable out
wait_for status_is lock low
sim_set des cable in
wait_for status_is lock high
sleep 0.5
check "nor is it when the cable comes back" equal "$(grep -c change video.log)" 2
check "which is one loss" status_is 'signal losses' 1
finish video
finish stream
goes_off
check "a query needs no LOCK in ULPS" query_gives 64 48
check "nor does the self test" prints '^pass' diagnose bist 10

sim_set des unkind no-lock-in-ulps
sim_set des lock-time 1600000
goes_off
check "a link that is slower than one query" query_says 'Link has been severed'
check "is found by a later one" wait_for 5 query_gives 64 48
check "and the chip goes off afterwards" goes_off

# on_adapter PARAMETER VALUE: with that limit, a chip that needs runs of registers is programmed.
on_adapter() {
	local old status=0
	read -r old <"/sys/module/serdes_sim/parameters/$1"
	unbind_chip && sim_param "$1" "$2" || return
	bind_chip && in_background stream stream "$VIDEO" sent.ppm &&
		registers_are 01=2d 02=24 03=d0 04=87 11=81 12=34 13=12 19=00 &&
		wait_for status_is lock high && finish stream && goes_off || status=1
	sim_param "$1" "$old"
	return $status
}

board camera-options
for limit in 'max_read 4' 'max_read 1' 'max_write 2' 'max_write 3' 'max_messages 1' \
	'no_repeated_start 1' 'protocol no-block' 'protocol smbus' 'protocol smbus-byte' 'protocol i2c'; do
	# shellcheck disable=SC2086
	check "an adapter with $limit" on_adapter i2c_$limit
done

log_mark
board camera-slips
for slip in '36: enable-gpios' '36: vcc-supply' '36: ti,eq_level' '36: clock-noncontinuous' \
	'36: panel-timing' 'video-timing: vsync-active' 'ports: slew-rate' 'port@1: data-lanes' \
	'endpoint: link-frequency'; do
	check "named in the log: $slip" log_has "$slip is ignored"
done
check "and nothing else" equal "$(log_count 'is ignored')" 9
check "a clock mode in the receiver's endpoint alone is named" log_has 'only in the receiver'
check "so is a frame gap that needs the front porch" log_has 'from VS on is 35 lines'
check "the chip binds all the same" bound i2c ds90ur910q $CHIP

log_mark
sim_board /boards/camera-loop.dtbo
check "an input that leads back to the chip is refused" wait_for log_has 'leads back to the same'

board camera-common-rails
wait_for bound i2c ds90ur910q 0-003d
echo 0 >/sys/bus/i2c/devices/0-003d/power/autosuspend_delay_ms
check "shared rails go off while both chips are idle" wait_for supplies_off des-vdd des-vddio
sim_camera camera2 >sent2.ppm
in_background stream2 stream "$(sim_video csi2)" sent2.ppm
check "a chip that its neighbour has powered goes back to sleep" wait_for registers_are 01=02 19=03
check "and is left alone" wait_for is_left_alone 1.2
check "it still streams" captures
finish stream2
check "the rails go off again" wait_for supplies_off des-vdd des-vddio
check "and stay off" is_left_alone 1.2

# The guest powers off with the chip asleep.
board camera-tied
captures >/dev/null
wait_for registers_are 01=02 11=c0 19=03
check "a chip with PDB tied high is to be left as strapped" sim_set des strapped-at-shutdown yes
