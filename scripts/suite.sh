#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# suite.sh test|lint|soak|matrix|bench [WORD...]
#
# Runs a suite's jobs, or those with one of the WORDs in their name, side by side. A job
# reports each check as a line that starts with `ok` or `not ok`; one that reports none fails.
# An `ok` with `# SKIP` is counted apart.

source "$(dirname "$0")/setup/all.sh"

TESTS=${SERDES_TESTS:-$ROOT/scripts/tests}
TIMES=$CACHE/times
SKIPPED='^ok .* # SKIP'

# scripts FOLDER NAME: prints the jobs below FOLDER/NAME. A lib.sh is for the others to source.
scripts() {
	[[ -d $1/$2 ]] || return 0
	(cd "$1" && find "$2" -name '*.sh' ! -name lib.sh | sed 's/\.sh$//' | sort)
}

list_jobs() {
	case $1 in
	test)
		scripts "$TESTS" guest
		scripts "$TESTS" host
		list_jobs lint
		;;
	lint) "$ROOT/scripts/lint.sh" --list | sed 's,^,lint/,' ;;
	soak | matrix) scripts "$TESTS" "$1" ;;
	bench) scripts "$ROOT/scripts" bench ;;
	*) die "usage: $0 test|lint|soak|matrix|bench [WORD...]" ;;
	esac
}

script_of() {
	case $1 in
	bench/*) echo "$ROOT/scripts/$1.sh" ;;
	*) echo "$TESTS/$1.sh" ;;
	esac
}

runs_in_guest() {
	[[ $1 == guest/* || ($1 != lint/* && -n $(script_header "$(script_of "$1")" board)) ]]
}

run_job() {
	if [[ $1 == lint/* ]]; then
		"$ROOT/scripts/lint.sh" "${1#lint/}" && echo "ok - $1"
	elif runs_in_guest "$1"; then
		"$ROOT/scripts/run.sh" -o "$results/$1" "$(script_of "$1")"
	else
		timeout --foreground --verbose 3600 bash "$(script_of "$1")"
	fi
}

# time_of JOB DEFAULT: prints the seconds that the job is expected to take.
time_of() {
	grep -sxm1 '[0-9][0-9]*' "$TIMES/$1" || echo "$2"
}

# note_time JOB SECONDS. A job that had nothing to build this time may have the next, so a long
# time is forgotten slowly.
note_time() {
	local before
	before=$(($(time_of "$1" 0) * 3 / 4))
	mkdir -p "$TIMES/${1%/*}"
	echo $(($2 > before ? $2 : before)) >"$TIMES/$1"
}

# Sorts the jobs so that no core waits at the end for a long one. A new one may be long.
longest_first() {
	local job
	for job; do
		echo "$(time_of "$job" 99999) $job"
	done | sort -s -k 1,1nr | cut -d ' ' -f 2-
}

# Runs a job, prints its verdict, and appends its counts to the tally.
report() {
	local log=$results/$1.log start=$SECONDS status=0 passed failed skipped text
	mkdir -p "${log%/*}"
	rm -rf "${results:?}/$1"
	if [[ $one_by_one == yes ]]; then
		echo "==> $1"
		run_job "$1" </dev/null 2>&1 | tee "$log" || status=$?
	else
		run_job "$1" </dev/null &>"$log" || status=$?
	fi
	skipped=$(grep -ac "$SKIPPED" "$log") || true
	passed=$(grep -ac '^ok ' "$log") || true
	passed=$((passed - skipped))
	failed=$(grep -ac '^not ok ' "$log") || true
	# A benchmark may only measure.
	[[ $suite != bench ]] || passed=$((passed ? passed : !status))
	if ((failed == 0 && (status || passed + skipped == 0))); then
		failed=1
		((status)) || echo "error: it made no check" >>"$log"
	fi
	# The guest's shell carries on past a misspelt command, which must not go unseen.
	if ((failed == 0)) && grep -aEq ': line [0-9]+: .*: not found$' "$log"; then
		failed=1
	fi

	if ((failed)); then
		text=$(
			echo "FAIL $1: $failed failed, $passed passed; see $log"
			{ grep -av '^ok ' "$log" || true; } | tail -n 100 | sed 's/^/     /'
		)
	else
		text=$(printf 'pass %-44s %4d ok %4d s' "$1" "$passed" $((SECONDS - start)))
		note_time "$1" $((SECONDS - start))
	fi
	((skipped == 0)) || text+=$'\n'$(grep -a "$SKIPPED" "$log" | sed 's/^ok /     skipped /')
	printf '%s\n' "$text"
	echo "$passed $failed $skipped $1" >>"$work/tally"
}

# Stops the processes below this one, children first.
stop_below() {
	local child children
	children=$(grep -ls "^PPid:.$1$" /proc/[0-9]*/status | cut -d / -f 3) || true
	for child in $children; do
		stop_below "$child"
		kill "$child" 2>/dev/null || true
	done
}

suite=${1:-}
all=$(list_jobs "$suite")
shift
for word; do
	grep -qF -e "$word" <<<"$all" || die "no job's name has '$word' in it; they are:"$'\n'"$all"
done
[[ -n $all ]] || die "the $suite suite is empty"
mapfile -t jobs < <(grep -Ff <(printf '%s\n' "$@") <<<"$all")

# These need the whole machine, and show their output as it comes.
one_by_one=no
[[ $suite != bench && $suite != matrix ]] || one_by_one=yes
[[ $one_by_one == yes ]] || mapfile -t jobs < <(longest_first "${jobs[@]}")

results=$BUILD/results
work=$(mktemp -d)
trap 'stop_below $$; rm -rf "$work"' EXIT
: >"$work/tally"

# Set up here, where progress can be seen and sudo can ask, what the jobs would otherwise each do.
if [[ $suite == test || $suite == lint ]] && (($# == 0)); then
	if [[ $suite == test ]]; then
		need_board "${PYTHON_NEEDS[@]}" shellcheck
		setup_pillow
	fi
	"$ROOT/scripts/lint.sh" --set-up
fi
for job in "${jobs[@]}"; do
	if runs_in_guest "$job"; then
		use_image "$work/image"
		break
	fi
done

# A guest spends much of its time waiting, for a PLL, an alarm or kmemleak.
running=0 slots=$((JOBS + JOBS / 2))
for job in "${jobs[@]}"; do
	if ((running == slots)) || [[ $one_by_one == yes && $running == 1 ]]; then
		wait -n || true
		((running--))
	fi
	report "$job" &
	((++running))
done
wait

# A job that left no tally has failed too.
awk -v jobs=${#jobs[@]} '
	{ passed += $1; failed += $2; skipped += $3; if ($2) names = names " " $4 }
	END {
		failed += jobs - NR
		if (names) print "Failed:" names
		if (!passed && !failed) print "error: every check was skipped"
		printf "%d passed, %d failed%s\n", passed, failed, skipped ? ", " skipped " skipped" : ""
		exit failed || !passed
	}' "$work/tally"
