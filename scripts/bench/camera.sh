# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# What starting a stream from cold costs, in I2C transfers and against the datasheet's waits, and
# what an idle chip costs.
#
# board: none
# modules: serdes_sim ds90ur910q
# overlays: scripts/tests/boards/good/camera-*.dtso
# icount: yes
# leaks: no

. /src/scripts/tests/guest/camera/lib.sh

# tDDLT, then tWAKEUP.
WAITS_US=11000

for name in small polled tied; do
	board camera-$name
	# The first stream after boot also pays for lockdep to learn its lock chains.
	captures >/dev/null
	slowest=0 most=0
	for _ in 1 2 3 4 5; do
		wait_for is_suspended
		before=$(sim_get des i2c-transfers)
		sim_clear_events
		# In the foreground, so that the shell does not compete for the processor.
		captures >/dev/null || echo "not ok - $name: the picture is right"
		transfers=$(($(sim_get des i2c-transfers) - before))
		taken=$(($(sim_time csi start-end) - $(sim_time csi start-begin)))
		[ $taken -le $slowest ] || slowest=$taken
		[ $transfers -le $most ] || most=$transfers
	done
	echo "$name: $most I2C transfers from cold to a frame and back, and $slowest us to start," \
		"$((slowest * 100 / WAITS_US))% of the datasheet's $WAITS_US us"
	check "$name: at most 12 transfers" at_most $most 12
	check "$name: within 1.2 times the waits" at_most $slowest $((WAITS_US * 12 / 10))

	wait_for is_suspended
	check "$name: no I2C transfer or pin read in 12 s of idling" is_left_alone 12
done
