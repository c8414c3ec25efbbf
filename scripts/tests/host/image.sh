#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# `make image`, and its `run` from a copy with nothing on PATH but QEMU and a few POSIX tools.
# The matrix's row `image` has the slower boots.

source "$(dirname "$0")/../lib.sh"
source "$ROOT/scripts/tests/image.sh"

copy_image
check_image_demo

check "an unknown job is refused" refuses '^usage: ' run ./run kunti
check "an unknown board is refused" refuses 'no board .*absent\.dtb' run ./run -b absent demo
check "a bad TIMEOUT is refused" refuses 'TIMEOUT=1m is not' run TIMEOUT=1m ./run demo
check "a file as the folder is refused" refuses 'cannot make the folder' run ./run -o kernel demo
check "a refusal keeps the last results" test -s "$COPY/out/panel.png"
rm "$SCRATCH/bin/${QEMU[0]}"
check "a missing QEMU is named" refuses "${QEMU[0]} is not on PATH" run ./run demo

# guest CODE: a stand-in for QEMU, which leaves what CODE writes.
guest() {
	printf '#!/bin/sh\ncd out\nlog() { echo "<4>[    1.000000] $*" >>kernel.log; }\n%s\n' "$1" \
		>"$SCRATCH/bin/${QEMU[0]}"
	chmod +x "$SCRATCH/bin/${QEMU[0]}"
}

# verdict WHAT COUNT CAUSE CODE
verdict() {
	guest "$4"
	check "$1 fails" refuses "$3" run ./run kunit
	check "... and is counted" equal "$(tail -n 1 "$SCRATCH/said")" "$2"
}

passes='echo "    ok 1 one" >kunit.ktap; log run: exit 0'
guest "$passes"
check "a clean run passes" prints '^1 passed, 0 failed$' run ./run kunit
verdict "a run of no test" '0 passed, 1 failed' 'no test ran' 'log run: exit 0'
verdict "a failed case" '1 passed, 2 failed' 'not ok - three' \
	"$passes; printf 'not ok - %s\n' two three >output.log"
verdict "a kernel warning" '1 passed, 1 failed' 'reported a fault' "$passes; log WARNING: CPU: 0"
verdict "a model violation" '1 passed, 1 failed' 'reported a violation' "$passes; log model violation: tx"
verdict "a guest that stops early" '1 passed, 1 failed' 'stopped early' "$passes; : >kernel.log"
verdict "an error of QEMU's" '1 passed, 1 failed' "${QEMU[0]} failed" "$passes; exit 1"
guest 'exec sleep 1000'
check "a hang fails" refuses 'did not end within 1 s' run TIMEOUT=1 ./run demo
check "... and leaves no old picture to be taken for its own" test ! -e "$COPY/out/panel.png"

rm "$COPY/initramfs.cpio"
check "half a copy is refused" refuses 'initramfs\.cpio is missing' run ./run demo
