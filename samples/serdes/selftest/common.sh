# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2034,SC2154
#
# What selftest.sh's experiments share. $device is the part's folder in sysfs.

say() {
	echo "$*"
	echo "$*" >>"$work/report"
}

# step NAME ok|FAILED|skipped [DETAIL]
step() {
	say "  step $1: $2${3:+ ($3)}"
	[ "$2" != FAILED ] || failed=1
}

# reading NAME kind|unkind|untested DETAIL
reading() {
	say "  reading $1: $2 ($3)"
}

# unkind_if NAME DETAIL COMMAND...
unkind_if() {
	local name="$1" detail="$2" verdict=kind
	shift 2
	! "$@" || verdict=unkind
	reading "$name" $verdict "$detail"
}

# untested WHY NAME...
untested() {
	local why="$1" name
	shift
	for name; do
		reading "$name" untested "$why"
	done
}

# ask QUESTION: sets $answer to y or n, and fails if there is none.
ask() {
	answer=''
	[ "$attended" = yes ] || return
	echo "$1 [y/n]"
	read -r answer || return
	case $answer in
	[Yy]*) answer=y ;;
	[Nn]*) answer=n ;;
	*) return 1 ;;
	esac
}

may_disturb() {
	[ "$consent" = yes ] || { ask "$1 is running. May the test disturb it?" && [ "$answer" = y ]; }
}

have() {
	command -v "$1" >/dev/null
}

# later COMMAND: has put_back run it, before those given earlier.
later() {
	undo="$1
$undo"
}

put_back() {
	local commands="$undo"
	undo=''
	eval "$commands"
}

# Leaves what is to be put back until the part is finished.
keep() {
	kept="$undo
$kept" undo=''
}

# set_file FILE VALUE: until put_back.
set_file() {
	local old
	read -r old <"$1" && later "echo '$old' >'$1'" && echo "$2" >"$1"
}

# Sets $now, in steps of 10 ms.
clock() {
	local seconds hundredths
	IFS='. ' read -r seconds hundredths _ </proc/uptime
	now=$((seconds * 1000 + (1$hundredths - 100) * 10))
}

# within MILLISECONDS COMMAND...: waits for COMMAND to succeed, and sets $took.
within() {
	local limit="$1" start
	shift
	clock
	start=$now took=0
	until "$@"; do
		[ $took -lt "$limit" ] || return
		if [ $took -lt 100 ]; then sleep 0.02; else sleep 0.2; fi
		clock
		took=$((now - start))
	done
}

# status KEY: sets $value from the driver's status of $device.
status() {
	value=$(sed -n "s/^$1: //p" "$DEBUG/serdes/${device##*/}/status")
	[ -n "$value" ]
}

# status_is KEY VALUE
status_is() {
	grep -qsx "$1: $2" "$DEBUG/serdes/${device##*/}/status"
}

has_property() {
	[ -e "$device/of_node/$1" ]
}

# Sets $i2c to the bus and the address, and fails if the registers cannot be reached.
find_bus() {
	local name="${device##*/}"
	i2c="${name%-*} 0x${name#*-}"
	[ -e "/dev/i2c-${name%-*}" ] && have i2cget && have i2cset
}

# get REGISTER: sets $value.
get() {
	# shellcheck disable=SC2086
	value=$(i2cget -f -y $i2c "$1") || { value=0 && step "reading register $1" FAILED && false; }
}

put() {
	# shellcheck disable=SC2086
	i2cset -f -y $i2c "$1" $(($2)) || { step "writing register $1" FAILED && false; }
}

# change REGISTER MASK BITS: until put_back. Sets $value to what the register held.
change() {
	get "$1" && later "put $1 $value" && put "$1" $((value & ~$2 | $3))
}

# find_pin NAME: sets $pin_line, and $pin to a sed script that finds its level in gpiolib's list.
find_pin() {
	local cells="$device/of_node/$1-gpios" chip
	[ -e "$cells" ] || return
	pin_line=$(($(od -An -tu1 -j7 -N1 "$cells")))
	for chip in /sys/bus/gpio/devices/*; do
		head -c 4 "$cells" | cmp -s - "$chip/of_node/phandle" || continue
		pin="/^${chip##*/}:/,/^\$/s/^ gpio-$pin_line .*|$1 *) in  //p"
		[ -n "$(sed -n "$pin" "$DEBUG/gpio")" ]
		return
	done
	return 1
}

# is_active PIN
is_active() {
	case $(sed -n "$1" "$DEBUG/gpio") in
	lo*'ACTIVE LOW') true ;;
	*'ACTIVE LOW' | lo*) false ;;
	esac
}

# For a DS99R102 that has locked since it counted $dips.
lock_readings() {
	step lock ok
	status lock-wait-ms
	unkind_if slow-lock "$value ms for both chips" test "$value" -gt 100
	status lock-dips
	unkind_if lock-bounces "$((value - dips)) dips, of those 2 ms or more after the rise" \
		test "$value" != "$dips"
}

not() {
	! "$@"
}
