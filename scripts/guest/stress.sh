# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# For guest scripts that inject faults or repeat things, to source after lib.sh and sim.sh.

# Another seed gives other sequences: put SEED=N in the script's `# cmdline:`.
random_state=${SEED:-1}

# random N: sets $random to a number below N.
random() {
	random_state=$(((random_state * 1103515245 + 12345) % 2147483648))
	# shellcheck disable=SC2034
	random=$((random_state / 65536 % $1))
}

# repeat COUNT COMMAND...: stops at the first failure, and says which round that was.
repeat() {
	local round=0 rounds="$1"
	shift
	while [ $((round += 1)) -le "$rounds" ]; do
		"$@" || { echo "in round $round of $rounds, with seed ${SEED:-1}" && return 1; }
	done
}

# sweep PART FAULT COUNT COMMAND...
#
# Runs COMMAND with COUNT failures from the first access on, then from the second, and so on until
# it no longer gets that far. FAULT is `i2c-fail` or `pin-fail PIN`. COMMAND must succeed each
# time, and may call `heal` to end the fault. The sweep fails if no fault ever struck.
sweep() {
	local sweep_part="$1" sweep_fault="$2" count="$3" position=0 before after
	shift 3
	after=$(sim_get "$sweep_part" faults) || return
	while :; do
		position=$((position + 1))
		before=$after
		sim_set "$sweep_part" "$sweep_fault" $position "$count" || return
		"$@" || { heal; echo "with $sweep_fault $position $count" && return 1; }
		heal
		after=$(sim_get "$sweep_part" faults) || return
		[ "$after" != "$before" ] || break
	done
	echo "swept $((position - 1)) positions"
	[ $position -gt 1 ]
}

heal() {
	sim_set "$sweep_part" "$sweep_fault" 0
}

# write_failing N TEXT FILE
#
# Writes TEXT to FILE with the Nth allocation failing. Succeeds if there were that many, whether or
# not the write did.
write_failing() {
	local left
	# By default, an allocation that may sleep is never made to fail.
	echo N >/sys/kernel/debug/failslab/ignore-gfp-wait
	# shellcheck disable=SC2094
	{
		echo "$1" >&4
		echo "$2" 2>/dev/null
		read -r left <&5
		echo 0 >&4
	} >"$3" 4>/proc/self/fail-nth 5</proc/self/fail-nth
	[ "$left" = 0 ]
}

# deferred DEVICE ERE: the device waits to be probed, for a reason that matches.
deferred() {
	contains /sys/kernel/debug/devices_deferred "^$1[[:space:]].*$2"
}

# supplies_off [NAME...]: nothing has these regulators enabled, or by default any.
supplies_off() {
	local folder name users
	for folder in /sys/class/regulator/regulator.*; do
		read -r name <"$folder/name"
		read -r users <"$folder/num_users"
		[ "$name" != regulator-dummy ] || continue
		case " ${*:-$name} " in
		*" $name "*) [ "$users" = 0 ] || { echo "$name has $users users" && return 1; } ;;
		esac
	done
}

# interrupts NAME: prints how often the interrupts of that name have fired.
interrupts() {
	awk -v name="$1" 'NR == 1 { cpus = NF }
		$NF == name { found = 1; for (i = 2; i <= cpus + 1; i++) sum += $i }
		END { if (!found) exit 1; print sum }' /proc/interrupts
}

# Takes every driver through suspend and resume, without waiting for the clock.
suspend_devices() {
	local status=0
	echo 0 >/sys/module/suspend/parameters/pm_test_delay
	echo devices >/sys/power/pm_test
	suspend_system || status=$?
	echo none >/sys/power/pm_test
	return $status
}
