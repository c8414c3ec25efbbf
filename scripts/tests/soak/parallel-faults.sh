# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# A failure at each access to a pin or supply of a camera's pin-only parts, and at each allocation.
#
# board: none
# modules: serdes_sim serdes_camera
# cmdline: fw_devlink=permissive
# overlays: scripts/tests/boards/good/parallel-*.dtso

. /src/scripts/tests/guest/parallel/lib.sh

# allocations DEVICE: the receiver is away, for the reason that sweep_allocations gives.
allocations() {
	local n=0 failures=0
	detach board:csi && detach "$1" || return
	while write_failing $((n += 1)) "$1" /sys/bus/platform/drivers/serdes_camera/bind; do
		if [ -e "$PLATFORM/$1/driver" ]; then detach "$1"; else failures=$((failures + 1)); fi
		supplies_off || { echo "at allocation $n" && return 1; }
	done
	echo "$failures of $n probes failed"
	[ $failures -gt 10 ] && attach board:csi && find_chain && small && chain_works
}

chain parallel-failing
small
for fault in cam-ser/vcc cam-ser/den cam-deser/vcc cam-deser/rpwdnb cam-deser/ren; do
	check "a stream, with $fault failing" sweep ${fault%/*} "pin-fail ${fault#*/}" 1 chain_recovers
done
sim_set cam-deser pin-fail lock 1 100000
check "a LOCK that cannot be read gives no wrong picture" try_stream
sim_set cam-deser pin-fail lock 0
check "and the next stream works" chain_works
check "a probe, with TRFB failing" sweep cam-ser 'pin-fail trfb' 1 reprobing $SER
check "a probe, with RPWDNB failing" sweep cam-deser 'pin-fail rpwdnb' 1 reprobing $DESER
check "each allocation of a DS99R102's probe may fail" allocations $DESER

chain parallel-ds90cr216a
small
check "a stream, with PWR DWN failing" sweep cam-rx 'pin-fail pwrdwn' 1 chain_recovers
check "a probe, with it failing" sweep cam-rx 'pin-fail pwrdwn' 1 reprobing $RX
