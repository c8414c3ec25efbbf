# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2031,SC2086
# board: scripts/tests/boards/good/display-several.dtso
# cpus: 2
#
# Three chains of four bridges each, used from several processes at once.

. /src/scripts/tests/guest/display/lib.sh

for chain in 0 1 2; do
	wait_for sim_card display$chain
	check "chain $chain shows its own picture" on_chain $chain shows
done

others_undisturbed() {
	start && on_chain 1 shows && lit && sim_is tx1 power off && sim_is tx2 power off &&
		unbind i2c ds90c387r 1-0038 && lit && bind i2c ds90c387r 1-0038 &&
		sim_set deser0 cable out && wait_for status_is deserializer0 lock-losses 1 &&
		status_is deserializer1 lock-losses 0 && sim_set deser0 cable in && wait_for lit && stop
}

check "chains share no state" on_chain 0 others_undisturbed

pester() {
	local connector
	while [ ! -e finished ]; do
		cat $STATUS/*/status /sys/kernel/debug/dri/bridges
		for connector in /sys/class/drm/card*-*; do
			echo detect >"$connector/status"
		done
	done >/dev/null 2>&1
}

upsets() {
	start && repeat 3 upset tx1 i2c ds90c387r 0-0039 &&
		repeat 3 upset deser1 platform ds99r10x deserializer1 && stop
}

# A chip that goes in the middle of a modeset is a fault that the models do not know of. The
# longer lock time tells them that this chain is being tampered with.
races_unbind() {
	sim_set tx2 lock-time 10001
	repeat 4 rebind platform ds90cr2x6a receiver2 &
	repeat 4 kms-show -D "$(sim_card "$display")" "$picture" true && wait $! || return
	sim_set tx2 lock-time 10000
	wait_for shows
}

at_once() {
	local flips upset race result=0
	pester &
	on_chain 0 repeat 4 shows -f 4 &
	flips=$!
	on_chain 1 upsets &
	upset=$!
	on_chain 2 races_unbind &
	race=$!
	wait $flips || result=1
	wait $upset || result=1
	wait $race || result=1
	: >finished
	wait
	return $result
}

check "modesets, faults, unbinding, probing and debugfs at once" at_once
check "everything is off afterwards" off tx0 tx1 tx2 rx0 rx1 rx2 ser0 ser1 ser2 deser0 deser1 deser2
