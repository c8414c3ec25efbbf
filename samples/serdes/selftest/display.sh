# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2034,SC2154
#
# selftest.sh's steps and experiments for the display parts.

# Shows colour bars through $device until put_back.
show_bars() {
	local card driver pipe
	for card in "$DEBUG"/dri/[0-9]*/; do
		grep -qs . "$card"encoder-*/bridges || continue
		read -r driver _ <"${card}name"
		# A connector's line is: ID, encoder, status, name. Its preferred mode comes first.
		for pipe in $(modetest -M "$driver" -c | awk '
			/^[0-9]/ { connector = $3 == "connected" ? $1 : "" }
			connector && $1 == "#0" { print connector ":" $2 }'); do
			# modetest keeps the picture up for as long as its input is open.
			modetest -M "$driver" -s "$pipe" <"$work/input" >"$work/modetest" 2>&1 &
			exec 3>"$work/input"
			later "exec 3>&-; wait $!"
			within 10000 status_is state enabled && return
			put_back
		done
	done
	return 1
}

transmitter() {
	local detect
	if ! status register-08; then
		step registers skipped "the chip is strapped"
		return
	fi
	unkind_if reserved-bits "register 0x08 is $value" test $((value & 0xc0)) != 0
	if status unanswered; then
		unkind_if slow-answer "$value transfers unanswered" test "$value" -gt 1
		[ "$value" -gt 1 ] || unkind_if misses-transfer "$value unanswered" test "$value" = 1
	fi
	if [ -n "$seen" ] && status_is clock differential && status_is input-swing high; then
		unkind_if clock-needs-low-swing "VLOW is 0" test "$seen" = n
	fi
	find_bus || { step registers skipped "it takes i2c-dev, i2cget and i2cset" && return; }

	# With MSEN off, so that no interrupt makes the driver clear the bit.
	change 0x09 0x71 0x01 && detect=$value && put 0x09 $((detect & 0x08)) && get 0x09 || return
	unkind_if mdi-writable "MDI after writing 1, then 0" test $((value & 1)) = 0
	if [ $((detect & 0x04)) = 0 ]; then
		untested "no receiver is sensed; the link may be AC-coupled" no-rsen-when-off
	else
		change 0x08 0x01 0 && set -- "$value" && get 0x09 && put 0x08 "$1" || return
		unkind_if no-rsen-when-off "RSEN with the outputs off" test $((value & 0x04)) = 0
	fi
	later "put 0x09 $((detect | 1))"

	if [ "$seen" = y ] && get 0x08 && change 0x08 0x02 $((~value & 0x02)) &&
		ask "Did the colours just go wrong, if only for a moment?"; then
		unkind_if straps-win "the picture with EDGE the other way" test "$answer" = n
	else
		untested "it takes an eye and a picture" straps-win
	fi
}

deserializer() {
	if ! has_property lock-gpios; then
		untested "LOCK is not wired" slow-lock lock-bounces
	elif within 3000 status_is link up; then
		sleep 0.3
		lock_readings
	else
		step lock FAILED "LOCK is low"
	fi
}

bridge() {
	local seen='' dips=0
	if ! status_is state idle; then
		may_disturb "The display behind ${device##*/}" ||
			{ step picture skipped "the display is in use" && return; }
	elif ! have modetest; then
		step picture skipped "it takes modetest"
		return
	else
		! status lock-dips || dips=$value
		show_bars || { step picture FAILED "no modeset reached the chip; see dmesg" && return; }
	fi
	sleep 0.5
	! ask "Is there a clean picture behind ${device##*/}?" || seen=$answer
	case $seen in
	y) step picture ok ;;
	n) step picture FAILED "the bridge is on, but the picture is wrong" ;;
	*) step picture ok "the bridge is on; nobody looked" ;;
	esac
	case $1 in
	ds90c387r) transmitter ;;
	ds99r102) deserializer ;;
	esac
}
