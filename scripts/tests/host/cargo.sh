#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Runs each host crate's own tests, and reports each as a check.

source "$(dirname "$0")/../lib.sh"

setup_source
setup_rust
need "${TOOL_TEST_NEEDS[@]}"
crates=$(host_crates)
for crate in $crates; do
	log=$SCRATCH/${crate##*/}.log
	status=0
	cargo_in "$crate" test --locked --no-fail-fast &>"$log" || status=$?
	sed -nE -e "s|^test (.*) \.\.\. ok$|ok - $crate: \1|p" \
		-e "s|^test (.*) \.\.\. FAILED$|not ok - $crate: \1|p" "$log"
	((status == 0)) || { grep -v '\.\.\. ok$' "$log" | tail -n 80 | sed 's/^/#   /'; }
	check "$crate: cargo test succeeds" equal "$status" 0
	check "$crate: has tests" contains "$log" '^test result: ok\. [1-9]'
done
