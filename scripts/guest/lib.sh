# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# For guest scripts to source: the checks, the kernel's log, and binding drivers.

SCRATCH=/tmp
. /src/scripts/tests/check.sh
. /src/scripts/guest/system.sh

# The shell would otherwise run BusyBox's imitations.
i2cdetect() { /bin/i2cdetect "$@"; }
i2cdump() { /bin/i2cdump "$@"; }
i2cget() { /bin/i2cget "$@"; }
i2cset() { /bin/i2cset "$@"; }
i2ctransfer() { /bin/i2ctransfer "$@"; }

# Makes the log_* functions forget what the kernel has logged so far.
log_mark() {
	echo "run: mark" >/dev/kmsg
}

# Prints the kernel's log since log_mark, or since boot.
log_show() {
	dmesg -s 1048576 | awk '
		/\] run: mark$/ { n = 0 }
		!/\] run: / { line[n++] = $0 }
		END { for (i = 0; i < n; i++) print line[i] }'
}

# log_has ERE
log_has() {
	log_show >$SCRATCH/kernel.log
	contains $SCRATCH/kernel.log "$1"
}

# log_lacks ERE
log_lacks() {
	! log_show | grep -E -e "$1"
}

# log_count ERE: prints the number of matching lines.
log_count() {
	log_show | grep -Ec -e "$1" || true
}

# expect_violation ERE COMMAND...
#
# Succeeds if COMMAND makes a model report a violation that matches. Only such a violation is
# excused. This sets a log_mark.
expect_violation() {
	local expected="$1" expect_status=0
	shift
	log_mark
	printf 'run: expect violation %s\n' "$expected" >/dev/kmsg
	"$@" || true
	wait_for 10 log_has_violation "$expected" || expect_status=1
	echo "run: expect no violation" >/dev/kmsg
	return $expect_status
}

log_has_violation() {
	log_show | grep 'model violation: ' | grep -E -e "$1"
}

# bgr3_code VIDEO
#
# Prints the bus code under which that node offers BGR3. Receivers differ, and unicam has changed.
bgr3_code() {
	v4l2-ctl -d "$1" --list-formats 0x100a | grep -q BGR3 && echo RGB888_1X24 || echo BGR888_1X24
}

# bound BUS DRIVER DEVICE
bound() {
	[ -e "/sys/bus/$1/drivers/$2/$3" ]
}

# bind BUS DRIVER DEVICE
bind() {
	echo "$3" >"/sys/bus/$1/drivers/$2/bind"
}

# unbind BUS DRIVER DEVICE
unbind() {
	echo "$3" >"/sys/bus/$1/drivers/$2/unbind"
}
