# SPDX-License-Identifier: GPL-2.0
# board: none
# modules: none
# cmdline: kunit.enable=1
#
# Loads every module, which runs its KUnit suites, and checks that none in the source was left
# out: KUnit is silent about a suite that is configured away. An argument names other sources.

. /src/scripts/guest/lib.sh

results=/sys/kernel/debug/kunit

for module in /lib/modules/*/*.ko; do
	# A kernel may have everything built in.
	[ -e "$module" ] || continue
	module=$(basename "$module" .ko)
	check "$module loads" modprobe "$module"
done

find "${1:-/src/drivers}" -name target -prune -o -name '*.rs' \
	-exec sed -nE '/^\s*\/\//d; s/.*kunit_tests\((\w+)\).*/\1/p' {} + >suites
check "the source has suites" test -s suites
check "no two suites share a name" equal "$(sort suites | uniq -d)" ""
while read -r suite; do
	check "suite $suite ran" contains "$results/$suite/results" "^    (not )?ok "
done <suites

# One KTAP document, for kunit.py. Each suite's own starts with two lines that make it the only one.
awk '
	BEGIN { print "KTAP version 1"; print "1.." (ARGC - 1) }
	/^(not )?ok 1 / { sub(/ok 1/, "ok " (++suites)) }
	FNR > 2' $results/*/results >/out/kunit.ktap

# Each case is a check of its own, and one that was skipped has not passed. Some kernels have
# suites of their own built in, one with a case that is there to be skipped.
awk '
	FILENAME == "suites" { ours[$0] = 1; next }
	FNR == 1 { suite = FILENAME; sub(/\/results$/, "", suite); sub(/.*\//, "", suite) }
	/# SKIP/ && !(suite in ours) { next }
	/^ +(not )?ok / {
		passed = $1 == "ok" && !/# SKIP/
		sub(/^ +(not )?ok [0-9]+ /, "")
		print (passed ? "ok" : "not ok") " - " suite ": " $0
		if (!passed) printf "%s", said
		said = ""
		next
	}
	{ said = said "#   " $0 "\n" }' suites $results/*/results

cp /proc/modules loaded
while read -r module _; do
	check "$module unloads" rmmod "$module"
done <loaded
