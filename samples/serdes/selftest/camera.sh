# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2034,SC2154
#
# selftest.sh's steps and experiments for a DS90UR910Q.

NO_BUS='the chip is not on I2C'

is_suspended() {
	read -r value <"$device/power/runtime_status" && [ "$value" = suspended ]
}

# Compares the registers with Table 6. Only a chip with a power-down pin is known to be fresh.
camera_registers() {
	local index=0 byte table defined reserved='' settings='' de=0 dump=''
	# shellcheck disable=SC2086
	for byte in $(i2cdump -f -y -r 0x00-0x2f $i2c b | sed -n 's/^[0-2]0: \(.\{47\}\).*/\1/p'); do
		case $byte in
		[0-9a-f][0-9a-f]) byte=0x$byte ;;
		*) break ;;
		esac
		case $(printf %02x $index) in
		00) table=0x60 defined=0xff ;;
		01) table=$((byte & 0x02)) defined=0xaf ;;
		02) table=0x04 defined=0x30 ;;
		03) table=0 defined=0xf0 ;;
		04 | 1[23568]) table=0 defined=0xff ;;
		11) de=$((byte & 1)) table=$de defined=0xc3 ;;
		14) table=0 defined=0x1f ;;
		17) table=0 defined=0x7f ;;
		19) table=$((byte & 0x03)) defined=0x03 ;;
		1b) table=0x30 defined=0x79 ;;
		1c) table=0x0f defined=0xff ;;
		1d) table=0xdf defined=0xff ;;
		1e) table=0x25 defined=0x3f ;;
		1f | 20) table=0xff defined=0xff ;;
		2[123]) table=0x09 defined=0xff ;;
		*) table=0 defined=0 ;;
		esac
		[ $(((byte ^ table) & ~defined)) = 0 ] || reserved=differ
		[ $(((byte ^ table) & defined)) = 0 ] || settings=differ
		dump="$dump${byte#0x}" index=$((index + 1))
	done
	[ $index = 48 ] || { step registers FAILED "i2cdump read $index of 48" && return; }
	step registers ok "$dump"
	unkind_if reserved-bits "against Table 6" test -n "$reserved"
	if [ "$fresh" = yes ]; then
		unkind_if reset-values "against Table 6" test -n "$settings"
		unkind_if de-inverted "CCI_INV_DE resets to $de" test $de = 1
	else
		untested "the chip cannot be reset" reset-values de-inverted
	fi
}

# Wakes the lanes by hand, and restarts the PLL.
camera_lock() {
	local ulps config
	if ! change 0x19 0x03 0 || ! within 3000 is_active "$lock_pin"; then
		untested "no lock; a source that Linux starts needs a stream" slow-lock no-lock-in-ulps
		return
	fi
	ulps=$value
	change 0x01 0x02 0x02 && config=$value && put 0x01 "$config" || return
	within 3000 is_active "$lock_pin"
	unkind_if slow-lock "$took ms from SLEEP" test "$took" -gt 100
	put 0x19 $((ulps | 0x03))
	sleep 0.1
	unkind_if no-lock-in-ulps "LOCK with 0x19 = 0x03" not within $((took + 200)) is_active "$lock_pin"
}

# Prints how often LOCK has interrupted.
lock_interrupts() {
	awk -v line="$lock_line" -v name="${device##*/}" 'NR == 1 { cpus = NF }
		$NF == name && $(NF - 2) == line { for (i = 2; i <= cpus + 1; i++) sum += $i }
		END { print sum + 0 }' /proc/interrupts
}

# A subscriber makes the driver follow LOCK. A bounce is too short to be polled, but interrupts.
camera_bounce() {
	local config before
	set_file "$device/power/control" on
	v4l2-ctl -d "$subdev" --poll-for-event=source_change >/dev/null &
	later "kill $! 2>/dev/null; wait $! 2>/dev/null"
	if ! within 4000 status_is lock high; then
		step lock skipped "LOCK is low while no stream runs"
		return 1
	fi
	step lock ok
	[ "$raw" = yes ] && [ -n "$lock_pin" ] && change 0x01 0x02 0x02 && config=$value || return
	sleep 1.5
	before=$(lock_interrupts)
	put 0x01 "$config" && within 3000 is_active "$lock_pin" || return
	sleep 1.5
	value=$(($(lock_interrupts) - before))
	[ $value -gt 0 ] && unkind_if lock-bounces "$value interrupts on locking" test $value -gt 1
}

# Succeeds if a whole frame comes.
frame_comes() {
	: >"$work/frame"
	timeout 4 v4l2-ctl -d "$video" --stream-mmap --stream-count=1 --stream-to="$work/frame" \
		>/dev/null 2>&1
	[ -s "$work/frame" ]
}

# add_one LOW HIGH SHIFT MASK: to a size of the pattern, in two registers.
add_one() {
	local low
	get "$1" && low=$((value + 1)) && put "$1" $((low & 0xff)) || return
	[ $low -lt 256 ] || { get "$2" && put "$2" $((value & ~$4 | (value + (1 << $3)) & $4)); }
}

# pattern_comes less-one|exact: with the sizes as the driver writes them, or one more.
pattern_comes() {
	[ "$1" = exact ] || { frame_comes; return; }
	frame_comes &
	# The totals first, since the stream ends as soon as the picture's size is right.
	within 3000 status_is state streaming && add_one 0x1c 0x1b 3 0x18 &&
		add_one 0x20 0x1e 0 0x07 && add_one 0x1d 0x1b 5 0x60 && add_one 0x1f 0x1e 3 0x38
	wait $!
}

camera_pattern() {
	local sizes porch own_clock=no
	has_property reg || { step pattern skipped "$NO_BUS" && return; }
	set_file "$device/power/control" on
	value=$(v4l2-ctl -d "$subdev" --get-ctrl=test_pattern) || return
	value=${value#*: }
	later "v4l2-ctl -d $subdev --set-ctrl=test_pattern=${value%% *}"
	if ! v4l2-ctl -d "$subdev" --set-ctrl=test_pattern=1 2>/dev/null; then
		step pattern skipped "the mode is too large for the generator"
		return
	fi
	if pattern_comes less-one; then
		sizes=less-one
	elif [ "$raw" = yes ] && pattern_comes exact; then
		sizes=exact
	else
		step pattern FAILED "no frame; the generator may need a locked link"
		return
	fi
	step pattern ok
	unkind_if pattern-exact-sizes "frames come with sizes $sizes" test $sizes = exact

	if ask "Pull the camera's cable. Is it out?" && [ "$answer" = y ]; then
		! pattern_comes $sizes || own_clock=yes
		unkind_if pattern-needs-link "with the cable out" test $own_clock = no
		ask "Plug it in again. Is it in?"
	else
		untested "it takes a hand" pattern-needs-link
	fi

	# One more line of blanking makes a mode that Table 7 lacks.
	porch=$(v4l2-ctl -d "$subdev" --get-dv-timings | sed -n 's/.*Vertical backporch: //p')
	later "v4l2-ctl -d $subdev --set-dv-bt-timings=vbp=$porch >/dev/null"
	if [ $own_clock = yes ]; then
		untested "the pattern has a clock of its own" sparse-timing
	elif status_is output '.*automatic timing' &&
		v4l2-ctl -d "$subdev" --set-dv-bt-timings=vbp=$((porch + 1)) >/dev/null; then
		unkind_if sparse-timing "the pattern with one more line" not pattern_comes $sizes
	else
		untested "the timing is manual, or the mode is at a limit" sparse-timing
	fi
}

camera_capture() {
	local node media='' output
	for node in /dev/media*; do
		[ "$(media-ctl -d "$node" -e "$part ${device##*/}" 2>&1)" != "$subdev" ] || media=$node
	done
	[ -n "$media" ] || { step capture FAILED "no receiver has bound the chip" && return 1; }

	if output=$(WAIT=5 sh "$here/capture.sh" "$work/camera.ppm" "$media" 2>&1); then
		step capture ok "${output#*: }"
		captured=yes
	else
		step capture FAILED "${output##*capture.sh: }"
	fi
	video=$(echo "$output" | grep -Eo '/dev/video[0-9]+' | tail -n 1)
	[ -n "$video" ]
}

# For a link that locks and gives no frames.
camera_polarity() {
	get 0x11 && change 0x11 0x01 $((~value & 1)) && frame_comes || return 0
	say "  hint: frames come with CCI_INV_DE the other way; try data-enable-active"
}

# Prints the sweep's verdicts as a letter for each level: o for ok, e for errors and n for no lock.
sweep_letters() {
	sed -n 's/^level.*: \(.\).*/\1/p' "$files/eq_sweep" | tr -d '\n'
}

camera_equalizer() {
	local letters low high
	has_property reg || { step eq-sweep skipped "$NO_BUS" && return 1; }
	# The driver learns how long the chip takes to lock as it wakes it.
	within 4000 is_suspended
	echo 40 >"$files/eq_sweep" || { step eq-sweep FAILED && return 1; }
	letters=$(sweep_letters)
	case $letters in
	*o*) step eq-sweep ok "$letters, $(grep '^window' "$files/eq_sweep")" ;;
	*) step eq-sweep FAILED "$letters" ;;
	esac
	# If the level were in bits 6:4, the driver's levels 1 to 3 would come round again as 5 to 7.
	low=${letters#?} low=${low%????} high=${letters#?????}
	case $low/$high in
	ooo/ooo | eee/eee | nnn/nnn) untested "the levels are alike on this cable" eq-low-bits ;;
	*) unkind_if eq-low-bits "levels 1-3 are $low, and 5-7 are $high" test "$low" = "$high" ;;
	esac

	# The level at which errors are likeliest while the link still locks.
	case $letters in
	*e*) marginal=${letters%%e*} ;;
	*on*) marginal=${letters%%on*} ;;
	*no*) marginal=${letters%%no*}n ;;
	*) return 1 ;;
	esac
	marginal=${#marginal}
}

# Sets the equalizer to a level behind the driver's back, as its sweep does.
spoil_link() {
	local mode
	case $(head -n 1 "$files/eq_sweep") in
	*gen1) mode=3 ;;
	*gen2) mode=2 ;;
	*) mode=0 ;;
	esac
	change 0x03 0xf0 $(($1 ? $1 << 5 | 0x10 : 0)) && change 0x01 0x0d $((mode << 2 | 1))
}

camera_bist() {
	local verdict
	echo 100 >"$files/bist" && read -r verdict <"$files/bist" || verdict='it did not run'
	case $verdict in
	pass*) step bist ok ;;
	*) step bist skipped "$verdict; the serializer has to be in its test too" && return 1 ;;
	esac
	[ -n "$marginal" ] && [ "$raw" = yes ] || return

	echo 3000 >"$files/bist" &
	within 3000 grep -qx 'not run' "$files/bist" && spoil_link "$marginal"
	wait $!
	put_back
	grep -q 'bit errors' "$files/bist" || return
	unkind_if pass-misses-errors "level $marginal has bit errors" not grep -q errors "$files/eq_sweep"

	# The link is as good as before, so only a verdict can hold PASS low.
	change 0x19 0x03 0 && within 3000 is_active "$lock_pin" || return 0
	sleep 0.2
	unkind_if bist-keeps-verdict "PASS after a failed test" not is_active "$pass_pin"
}

camera() {
	local files="$DEBUG/serdes/${device##*/}" raw=no fresh=no captured=no marginal='' start
	local lock_pin='' lock_line='' pass_pin='' subdev video=''
	! has_property reg || ! find_bus || raw=yes
	! find_pin lock || lock_pin=$pin lock_line=$pin_line
	! find_pin pass || pass_pin=$pin
	status 'configured mode' && step mode ok "$value"

	if ! status_is state idle && ! status_is state standby; then
		step capture skipped "the chip is in use"
		if [ $raw = yes ] && [ -n "$lock_pin" ] && may_disturb "A stream from ${device##*/}"; then
			camera_registers
			camera_lock
		fi
		return
	fi

	# So that each experiment starts with a chip that has been off.
	set_file "$device/power/control" auto
	set_file "$device/power/autosuspend_delay_ms" 0
	keep

	! within 4000 is_suspended || ! has_property powerdown-gpios || fresh=yes
	clock
	start=$now
	set_file "$device/power/control" on
	clock
	if ! has_property reg; then
		untested "$NO_BUS" slow-answer
	elif [ $fresh = yes ]; then
		unkind_if slow-answer "$((now - start)) ms from off" test $((now - start)) -gt 50
	else
		untested "the chip cannot be reset" slow-answer
	fi
	if [ $raw = no ]; then
		step registers skipped "it takes a chip on I2C, i2c-dev, i2cget and i2cset"
	else
		camera_registers
		[ -z "$lock_pin" ] || camera_lock
	fi
	put_back

	set -- "$device"/video4linux/v4l-subdev*
	subdev=/dev/${1##*/}
	if ! have v4l2-ctl || ! have media-ctl; then
		step capture skipped "it takes v4l2-ctl and media-ctl"
	elif [ ! -e "$subdev" ]; then
		step capture FAILED "no receiver has bound the chip"
	else
		! has_property lock-gpios || camera_bounce ||
			untested "it takes a lock, an interrupt from LOCK, and I2C" lock-bounces
		put_back
		! camera_capture || camera_pattern
		put_back
		if [ $captured = no ] && [ -n "$video" ] && [ $raw = yes ]; then
			set_file "$device/power/control" on && camera_polarity
			put_back
		fi
	fi

	! has_property lock-gpios || camera_equalizer
	if has_property bist-gpios && [ -n "$lock_pin" ] && [ -n "$pass_pin" ]; then
		set_file "$device/power/control" on
		keep
		camera_bist || untested "no test with errors could be run" pass-misses-errors bist-keeps-verdict
	fi
}
