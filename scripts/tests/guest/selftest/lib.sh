# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2086,SC2034
#
# Runs samples/serdes/selftest.sh with somebody at the board. Source it after sim.sh.

SELFTEST=/src/samples/serdes/selftest.sh

# What the self test can tell on each part.
DES_READINGS='slow-answer slow-lock lock-bounces no-lock-in-ulps de-inverted eq-low-bits
	reserved-bits reset-values pattern-exact-sizes pass-misses-errors bist-keeps-verdict
	sparse-timing'
TX_READINGS='slow-answer misses-transfer straps-win reserved-bits mdi-writable no-rsen-when-off'

consents=y

looks_right() {
	sim_panel display >wanted.ppm && sim_panel >shown.ppm &&
		picture same -b "${bits:-8}" wanted.ppm shown.ppm >/dev/null 2>&1
}

# Answers each question as someone would who has done what it asks.
attend() {
	local line
	while IFS= read -r line; do
		echo "$line" >>selftest.log
		case $line in
		*'May the test disturb it? [y/n]') echo "$consents" ;;
		'Pull '*) sim_set des cable out && echo y ;;
		'Plug '*) sim_set des cable in && echo y ;;
		'Is there a clean picture'*) looks_right && echo y || echo n ;;
		'Did the colours '*) looks_right && echo n || echo y ;;
		esac
	done
}

# selftest [OPTION...]: leaves the output in selftest.log, and the final report in report.txt.
selftest() {
	local status=0
	rm -f selftest.log questions answers
	mkfifo questions answers
	attend <questions >answers &
	sh $SELFTEST "$@" >questions 2>&1 <answers || status=$?
	wait $!
	sed -n '/^---- For a bug report/,/^---- End/p' selftest.log >report.txt
	cat selftest.log
	return $status
}

# names UNKIND READINGS: of READINGS, the report calls those in UNKIND unkind, and the others kind.
names() {
	local reading wanted report
	report=$(cat report.txt)
	for reading in $2; do
		case " $1 " in
		*[[:space:]]"$reading"[[:space:]]*) wanted=unkind ;;
		*) wanted=kind ;;
		esac
		case $report in
		*"reading $reading: $wanted "*) ;;
		*) echo "$report" && echo "$reading should be $wanted" && return 1 ;;
		esac
	done
}

# swap PART [READING...]: a driver on I2C would remember the old chip's reset values.
swap() {
	local part="$1" device=''
	shift
	case $part in
	des) device='i2c ds90ur910q 0-0036' ;;
	tx) device='i2c ds90c387r 0-0038' ;;
	esac
	[ -z "$device" ] || unbind $device || return
	sim_set "$part" unkind "${@:-none}" || return
	[ -z "$device" ] || bind $device
}

# reports UNKIND READINGS: the self test passes, and names them.
reports() {
	selftest >/dev/null && names "$@" || ! cat selftest.log
}

# tells PART UNKIND READINGS: the same, for a chip that follows UNKIND.
tells() {
	swap "$1" $2 && reports "$2" "$3"
}

# A cable on which the straps' level works, and others do not.
lossy_cable() {
	sim_set des eq-window 0 2
}
