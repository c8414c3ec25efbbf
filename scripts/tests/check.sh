# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# Checks, for tests on the host and in the guest. SCRATCH is a folder for temporary files.

# check WHAT COMMAND...
#
# Prints `ok - WHAT`, or `not ok - WHAT` and COMMAND's output. The test goes on either way.
check() {
	local check_what="$1" check_log="$SCRATCH/check.log"
	shift
	if [ $# -gt 0 ] && "$@" >"$check_log" 2>&1; then
		echo "ok - $check_what"
	else
		echo "not ok - $check_what"
		echo "#   $*"
		tail -n 40 "$check_log" | awk '{ print "#   " $0 }'
		: >"$SCRATCH/failed"
	fi
	# Something that COMMAND left running may still write to it.
	rm -f "$check_log"
}

# skip WHAT DRIVER
#
# Counts a check as skipped. The one reason for that is a kernel without the third-party DRIVER
# that the check uses: anything else that is missing is a failure.
skip() {
	if [ $# -eq 2 ] && [ -n "$2" ]; then
		echo "ok - $1 # SKIP this kernel has no $2"
	else
		check "${1:-} is skipped for want of a named driver" false
	fi
}

# fails COMMAND...: COMMAND exists, and ends with an error rather than a crash.
fails() {
	local fails_status=0
	"$@" || fails_status=$?
	echo "exit status $fails_status"
	[ $fails_status -ne 0 ] && { [ $fails_status -lt 126 ] || [ $fails_status -gt 192 ]; }
}

# equal GOT WANTED
equal() {
	echo "got '$1', wanted '$2'"
	[ "$1" = "$2" ]
}

# at_most NUMBER LIMIT
at_most() {
	echo "got '$1', wanted at most $2"
	[ "$1" -le "$2" ]
}

# contains FILE ERE
contains() {
	grep -aEq -e "$2" "$1" && return
	tail -n 30 "$1"
	echo "nothing there matches '$2'"
	return 1
}

# prints ERE COMMAND...: COMMAND succeeds, and a line of its output or errors matches.
prints() {
	local prints_pattern="$1" prints_output prints_status=0
	shift
	prints_output=$("$@" 2>&1) || prints_status=$?
	printf '%s\n' "$prints_output"
	[ $prints_status -eq 0 ] && grep -aEq -e "$prints_pattern" <<-END
		$prints_output
	END
}

# wait_for [SECONDS] COMMAND...: retries COMMAND until it succeeds, by default for a minute.
wait_for() {
	local wait_limit=60 wait_end wait_now wait_output
	case $1 in
	[0-9]*) wait_limit=$1 && shift ;;
	esac
	IFS=. read -r wait_now _ </proc/uptime
	wait_end=$((wait_now + wait_limit))
	until wait_output=$("$@" 2>&1); do
		IFS=. read -r wait_now _ </proc/uptime
		if [ "$wait_now" -gt $wait_end ]; then
			printf '%s\n' "$wait_output" "still failing after $wait_limit s: $*"
			return 1
		fi
		sleep 0.05
	done
}

# refuses ERE COMMAND...: COMMAND fails, and a line of its output or errors matches.
refuses() {
	local refuses_pattern="$1"
	shift
	prints "$refuses_pattern" fails "$@"
}
