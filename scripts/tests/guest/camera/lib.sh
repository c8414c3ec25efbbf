# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2034
#
# For the camera's tests, soaks and benchmarks to source.

. /src/scripts/guest/lib.sh
. /src/scripts/guest/sim.sh
. /src/scripts/guest/stress.sh

# use_chip_of BOARD: points the other functions at that board's chip.
use_chip_of() {
	case $1 in
	*no-bus*) BUS=platform CHIP=deserializer ;;
	*) BUS=i2c CHIP=0-0036 ;;
	esac
	DEVICE=/sys/bus/$BUS/devices/$CHIP
	DEBUG=/sys/kernel/debug/serdes/$CHIP
}

use_chip_of virt-demo

# board NAME: changes boards, and saves what the camera sends as sent.ppm, or ends the test.
board() {
	use_chip_of "$1"
	sim_board "/boards/$1.dtbo" && find_nodes && sim_camera >sent.ppm && return
	echo "not ok - board $1 comes up"
	exit 1
}

# Waits for the device nodes. The chip is also made to power down as soon as it is idle.
find_nodes() {
	has_subdev || wait_for has_subdev || return
	set -- /sys/bus/platform/devices/board:csi/video4linux/video* "$DEVICE"/video4linux/*
	VIDEO=/dev/${1##*/} SUBDEV=/dev/${2##*/}
	echo 0 >$DEVICE/power/autosuspend_delay_ms
}

has_subdev() {
	set -- "$DEVICE"/video4linux/*
	[ -e "$1" ]
}

bind_chip() {
	bind "$BUS" ds90ur910q "$CHIP" && find_nodes
}

unbind_chip() {
	unbind "$BUS" ds90ur910q "$CHIP"
}

subdev() {
	v4l2-ctl -d "$SUBDEV" "$@"
}

# set_mode CLOCK WIDTH HTOTAL HEIGHT VTOTAL: tells the driver.
set_mode() {
	subdev --set-dv-bt-timings \
		"pixelclock=$1,width=$2,hfp=0,hs=$(($3 - $2)),hbp=0,height=$4,vfp=0,vs=$(($5 - $4)),vbp=0"
}

# query_says ERE: VIDIOC_QUERY_DV_TIMINGS fails in that way.
query_says() {
	subdev --verbose --query-dv-timings >query.log 2>&1
	contains query.log "QUERY_DV_TIMINGS: failed: $1"
}

# query_gives WIDTH HEIGHT: it succeeds, with that size.
query_gives() {
	subdev --verbose --query-dv-timings >query.log 2>&1
	contains query.log 'QUERY_DV_TIMINGS: ok' && contains query.log "Active width: $1\$" &&
		contains query.log "Active height: $2\$"
}

# complies OPTION DEVICE: every part of v4l2-compliance's report has no failure and no warning.
complies() {
	v4l2-compliance "$@" >compliance.log 2>&1
	grep -Ei 'fail|warn' compliance.log
	tail -n 1 compliance.log | grep -q 'Failed: 0, Warnings: 0'
}

# captures [A.ppm]: a stream starts, and its first frame is what the camera sends.
captures() {
	v4l2-client capture "$VIDEO" "${1:-sent.ppm}"
}

# in_background NAME ARGUMENT...: runs v4l2-client until `finish NAME`, with its output in NAME.log.
in_background() {
	local name="$1"
	shift
	: >"$name.log"
	v4l2-client "$@" >>"$name.log" 2>&1 &
	echo $! >"$name.pid"
	wait_for test -s "$name.log" && has_lines 1 started "$name.log" || ! cat "$name.log"
}

# finish NAME: fails if the client did.
finish() {
	local pid
	read -r pid <"$1.pid"
	kill "$pid" 2>/dev/null
	wait "$pid" || ! cat "$1.log"
}

start_stream() {
	in_background stream stream "$VIDEO" "${1:-sent.ppm}" && frames_flow
}

# frames_flow [NAME]: right frames arrive from now on. The first may have been made earlier.
frames_flow() {
	: >"${1:-stream}.log"
	wait_for has_lines 2 same "${1:-stream}.log"
}

# has_lines COUNT TEXT FILE: at least that many. Like others here, it saves starting a process.
has_lines() {
	local line count=0
	while read -r line; do
		[ "$line" != "$2" ] || count=$((count + 1))
	done <"$3"
	[ $count -ge "$1" ] || ! echo "$3 has $count lines of '$2', not $1"
}

# status_is KEY VALUE: a line of the driver's status.
status_is() {
	has_lines 1 "$1: $2" $DEBUG/status || ! cat $DEBUG/status
}

# registers_are ADDRESS=VALUE...: in the model, in hexadecimal.
registers_are() {
	local pair found
	found=$(sed -n 's/^reg-\(..\) \(0x\)\{0,1\}/\1=/p' $SIM/des/state)
	for pair; do
		case $found in
		*"$pair"*) ;;
		*) echo "$found" | xargs && echo "lacks $pair" && return 1 ;;
		esac
	done
}

is_suspended() {
	local state
	read -r state <$DEVICE/power/runtime_status && equal "$state" suspended
}

is_released() {
	local usage
	read -r usage <$DEVICE/power/runtime_usage
	equal "$usage" 0 && supplies_off des-vdd des-vddio &&
		equal "$(grep -Ec '^(power off|pin-pdb 0)$' $SIM/des/state)" 2
}

# The chip ends up off, with its supplies and its runtime PM count balanced.
goes_off() {
	is_released >/dev/null 2>&1 || wait_for is_released
}

# works: there is a right picture, and the chip goes off after it.
works() {
	captures && goes_off
}

# diagnose FILE MILLISECONDS: runs a diagnostic and prints its result.
diagnose() {
	echo "$2" >"$DEBUG/$1" && cat "$DEBUG/$1"
}

# Prints the counters that anything the driver does to the chip would move.
traffic() {
	sim_state des | grep -E '^(i2c-transfers|pin-reads|power-ups) ' | xargs
}

# is_left_alone SECONDS
is_left_alone() {
	local before
	before=$(traffic) && sleep "$1" && equal "$(traffic)" "$before"
}

random_step() {
	random 7
	case $random in
	0 | 1) unbind_chip && bind "$BUS" ds90ur910q "$CHIP" ;;
	2) captures >try.log 2>&1 || contains try.log 'VIDIOC_STREAMON: Device or resource busy' ;;
	3) sim_set des cable out && sim_set des cable in ;;
	4) sim_set des flap lock 20 1000 ;;
	5) diagnose bist 5 || true ;;
	6) v4l2-ctl -d "$VIDEO" --list-inputs ;;
	esac
}

# stress STEPS: seeded random steps, while three other processes use the node and debugfs.
stress() {
	local status=0 reader kind=''
	[ "$BUS" = i2c ] || kind=no-bus
	in_background hammer1 hammer "$random_state" $kind &&
		in_background hammer2 hammer $((random_state + 1)) $kind || return
	while :; do
		cat $DEBUG/* >/dev/null
		sleep 0.1
	done 2>/dev/null &
	reader=$!
	repeat "$1" random_step || status=1
	kill $reader
	finish hammer1 && finish hammer2 && find_nodes && return $status
}

# What follows is for the sweeps of faults.

# A stream either fails or is right. Only a frame that differs is never acceptable.
try_stream() {
	captures >try.log 2>&1 || contains try.log VIDIOC_STREAMON
}

# A pin that could not be lowered stays high until the chip is next used, so it is used first.
recovers() {
	is_suspended >/dev/null || wait_for is_suspended || return
	heal
	works
}

probing() {
	unbind_chip
	bind "$BUS" ds90ur910q "$CHIP"
	heal
	bound "$BUS" ds90ur910q "$CHIP" || bind "$BUS" ds90ur910q "$CHIP" || return
	find_nodes && works
}

streaming() {
	try_stream && recovers
}

diagnosing() {
	diagnose bist 1
	recovers && sim_is des pin-bisten 0
}

rides_through() {
	suspend_devices && heal && frames_flow
}

# Fails each allocation of a probe in turn. The receiver is away meanwhile, because the V4L2 core
# oopses if it runs out of memory while it makes a subdevice's node.
sweep_allocations() {
	local n=0 failures=0
	sim_unbind csi && unbind_chip || return
	while write_failing $((n += 1)) "$CHIP" "/sys/bus/$BUS/drivers/ds90ur910q/bind"; do
		if bound "$BUS" ds90ur910q "$CHIP"; then
			unbind_chip
		else
			failures=$((failures + 1))
		fi
		supplies_off des-vdd des-vddio || { echo "at allocation $n" && return 1; }
	done
	echo "$failures of $n probes failed"
	[ $failures -gt 20 ] && sim_bind csi && find_nodes && works
}
