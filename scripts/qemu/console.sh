# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# Reading the guest's console, and judging the run by it.
#
# The kernel and the script share one UART, because that is the only device of the machine that
# still works after a panic or a system suspend. A kernel record can interrupt a line of the
# script's but is never itself interrupted, so it is always what ends a line.

BOOT_SECONDS=300
KERNEL_RECORD='^(.*)<[0-9]+>(\[ *[0-9]+\.[0-9]{6}\] .*)'$'\r''$'
KERNEL_FAULT='\] (-+\[ cut here|BUG:|WARNING:|UBSAN:|Internal error:|Unable to handle|Kernel panic'
KERNEL_FAULT+='|INFO: task .* blocked|rcu: INFO:|rust_kernel: panicked|Call trace:)'

# split_console OUT SECONDS KEYBOARD_FD
#
# Sorts standard input into OUT/kernel.log and OUT/output.log, and shows the latter. SECONDS
# after the script has started, asks the guest what it is stuck on, and returns 1.
split_console() {
	local deadline=$((SECONDS + BOOT_SECONDS)) late=0 line='' chunk status LC_ALL=C
	while :; do
		status=0
		IFS= read -r -t 1 chunk || status=$?
		line+=$chunk
		if ((status == 0)); then
			if [[ $line =~ $KERNEL_RECORD ]]; then
				printf '%s\n' "${BASH_REMATCH[2]}" >&5
				[[ $line != *'] run: start'$'\r' ]] || deadline=$((SECONDS + $2))
				line=${BASH_REMATCH[1]}
			else
				printf '%s\n' "$line" >&6
				printf '%s\n' "$line"
				line=''
			fi
		elif ((status <= 128)); then
			break
		fi
		if ((SECONDS >= deadline)); then
			((late == 0)) || break
			late=1 deadline=$((SECONDS + 15))
			echo >&"$3"
		fi
	done 5>"$1/kernel.log" 6>"$1/output.log"
	[[ -z $line ]] || printf '%s\n' "$line" | tee -a "$1/output.log"
	return "$late"
}

# unexpected_violations LOG [ERE]
#
# Prints the model violations that neither match ERE nor are inside an `expect_violation`.
unexpected_violations() {
	ALWAYS=${2:-} awk '
		sub(/^[^]]*\] run: expect violation /, "") { now = $0; next }
		/\] run: expect no violation/ { now = "" }
		/model violation: / && !(now != "" && $0 ~ now) &&
			!(ENVIRON["ALWAYS"] != "" && $0 ~ ENVIRON["ALWAYS"])' "$1"
}

# judge OUT [ERE]: shows the cause and dies, unless the run in OUT was clean.
judge() {
	local log=$1/kernel.log found status
	if found=$(grep -aEm1 -B3 -A50 "$KERNEL_FAULT" "$log"); then
		say "$found"
		die "the kernel reported a fault; its log is $log"
	fi
	found=$(unexpected_violations "$log" "${2:-}")
	if [[ -n $found ]]; then
		head -n 20 <<<"$found" >&2
		die "a chip model reported a violation; the kernel's log is $log"
	fi
	! grep -aq '\] run: leaked' "$log" || die "kmemleak found a leak"
	status=$(sed -n 's/^[^]]*\] run: exit //p' "$log")
	if [[ $status != 0 ]] || grep -aq '^not ok ' "$1/output.log"; then
		say "The end of $log:"
		tail -n 15 "$log" >&2
		[[ -n $status ]] || die "the guest stopped before the script had ended"
		[[ $status == 0 ]] || die "the script failed with status $status"
		die "a check failed"
	fi
}
