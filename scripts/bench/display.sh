# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# board: none
# cmdline: fw_devlink=permissive
# overlays: scripts/tests/boards/good/display-plain.dtso scripts/tests/boards/good/display-small.dtso scripts/tests/boards/good/display-strapped-small.dtso scripts/tests/boards/good/display-ds99r-*.dtso
# icount: yes
# leaks: no
#
# What a modeset and a page flip cost, in I2C transfers and against the datasheets' waits.

. /src/scripts/tests/guest/display/lib.sh

# Counts the DS90C387R's transfers from the start of the enable to its end, or else after that.
transfers() {
	sim_events | awk -v wanted="$1" '
		$3 == "enable-begin" { stage = "during" }
		$3 == "enable-end" { stage = "after" }
		$3 == "disable-begin" { stage = "" }
		stage == wanted && $2 == "tx" && $3 ~ /^(read|write)$/ { count++ }
		END { print count + 0 }'
}

# enable_time NAME BITS WAITS: the slowest of five enables, against WAITS in milliseconds.
enable_time() {
	local slowest=0 taken
	board "$1" "$2"
	for _ in 1 2 3 4 5; do
		sim_clear_events
		shows -f 100 || echo "not ok - $1 shows a picture"
		taken=$(($(sim_time display enable-end) - $(sim_time display enable-begin)))
		[ $taken -le $slowest ] || slowest=$taken
	done
	echo "$1: enable takes $slowest us, $((slowest / $3 / 10))% of the datasheets' $3 ms"
	check "$1: within 1.2 times the waits" at_most $slowest $(($3 * 1200))
}

enable_time plain 8 20
echo "plain: $(transfers during) I2C transfers for an enable, $(transfers after) for 100 page flips"
check "at most 4 transfers for an enable" at_most "$(transfers during)" 4
check "none for a page flip" equal "$(transfers after)" 0

enable_time small 8 20
echo "small: $(transfers during) I2C transfers for an enable, then a read every 0.5 s for brown-outs"
check "at most 4 transfers for an enable that changes the registers" at_most "$(transfers during)" 4

enable_time strapped-small 8 10
# With LOCK connected, the waits include the 20 ms for which it has to stay high.
enable_time ds99r-small 6 80
enable_time ds99r-tied 6 60
