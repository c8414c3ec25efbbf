# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# What udev and a service manager would do in the guest.

mount_shares() {
	if [ -d /project ]; then
		# The image of `make image` carries a copy.
		mount -o bind /project /src
	else
		mount -t 9p -o trans=virtio,msize=512000,ro src /src
	fi && mount -t 9p -o trans=virtio,msize=512000 out /out
}

# Waits until no kernel worker is busy, which includes the one that retries deferred probes.
settle() {
	local tries=200
	while grep -qs '(kworker.*) [RD] ' /proc/[0-9]*/stat && [ $((tries -= 1)) -gt 0 ]; do
		usleep 20000
	done
}

# Loads the module of each device by its alias, and then those of the devices that this adds.
coldplug() {
	local seen='' now alias pattern module modules
	while now=$(cat /sys/bus/platform/devices/*/modalias /sys/bus/i2c/devices/*/modalias \
		2>/dev/null | sort -u) && [ "$now" != "$seen" ]; do
		seen=$now modules=''
		# Matched here, as modprobe cannot tell a device with no module from a failed load.
		while read -r _ pattern module; do
			for alias in $now; do
				# shellcheck disable=SC2254
				case $alias in
				$pattern) modules="$modules $module" ;;
				esac
			done
		done <"/lib/modules/$(uname -r)/modules.alias"
		# shellcheck disable=SC2086
		[ -z "$modules" ] || modprobe -a $modules || return
		settle
	done
}

# Loads the kernel's SoC drivers that the board needs, after the models of their hardware.
load_rig() {
	local module
	[ -d /rig ] || return 0
	modprobe serdes_sim && insmod /rig/serdes_rig.ko && settle || return
	for module in /rig/drivers/*.ko; do
		[ ! -e "$module" ] || insmod "$module" || return
	done
	settle
}

# The alarm is the only way back, so the wake-up count lets an early one abort the suspend, with
# EBUSY. That happens on a busy host, and is tried again with more time.
sleep_until_alarm() {
	local alarm=/sys/class/rtc/rtc0/wakealarm count
	echo 0 >$alarm
	count=$(cat /sys/power/wakeup_count) && echo "$count" >/sys/power/wakeup_count || return
	echo "+$1" >$alarm || return
	echo freeze >/sys/power/state && return
	[ "$(cat /sys/power/suspend_stats/last_failed_errno $alarm)" = -16 ] && [ "$1" -lt 60 ] &&
		sleep_until_alarm $(($1 * 4))
}

# suspend_system [SECONDS]
#
# Suspends the system and wakes it by the real-time clock. Nothing may have a file open in /src
# or /out: 9p does not survive a suspend, so they are unmounted for it.
suspend_system() {
	local driver=/sys/bus/virtio/drivers/9pnet_virtio status=0 device
	umount /src /out || return
	for device in /sys/bus/virtio/devices/*; do
		echo "${device##*/}" >$driver/unbind
	done
	sleep_until_alarm "${1:-2}" || status=$?
	for device in /sys/bus/virtio/devices/*; do
		echo "${device##*/}" >$driver/bind
	done
	mount_shares && return $status
}
