# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2034,SC2154
#
# selftest.sh's steps and experiments for a pin-only part in a camera chain.

# A DS99R101 is tested with the DS99R102 that it feeds.
parallel() {
	local subdev video captured=no dips=0 timeouts=''
	[ "$part" != ds99r101 ] || return 0
	set -- "$device"/video4linux/v4l-subdev*
	subdev=/dev/${1##*/}
	if status_is state streaming; then
		step capture skipped "the chip is in use"
		return
	elif ! have v4l2-ctl || ! have media-ctl; then
		step capture skipped "it takes v4l2-ctl and media-ctl"
		return
	elif [ ! -e "$subdev" ]; then
		step capture FAILED "no receiver has bound the chip and given it a node"
		return
	fi

	! status lock-dips || dips=$value
	! status lock-timeouts || timeouts=$value
	camera_capture
	if [ "$part" != ds99r102 ]; then
		return
	elif ! has_property lock-gpios; then
		untested "LOCK is not wired" slow-lock lock-bounces
	elif ! status_is lock-timeouts "$timeouts"; then
		step lock FAILED "LOCK stayed low"
	elif [ $captured = no ]; then
		untested "it takes a stream" slow-lock lock-bounces
	else
		lock_readings
	fi
}
