# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# The test image's KUnit run, its shell, and real failures. `make test` has its demo.

source "$(dirname "$0")/lib.sh"
source "$ROOT/scripts/tests/image.sh"

copy_image
check_image_kunit

# types LINE: runs ./run on a terminal, and types LINE at its prompt.
types() {
	run "$(type -P "$PYTHON")" -c 'import os, pty, signal, sys
signal.alarm(600)
child, terminal = pty.fork()
if child == 0:
    os.execv("./run", ["./run"])
shown = b""
try:
    while b"guest:~# " not in shown:
        shown += os.read(terminal, 4096)
    os.write(terminal, sys.argv[1].encode() + b"\n")
    while True:
        shown += os.read(terminal, 4096)
except OSError:
    sys.stdout.buffer.write(shown)
sys.exit(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]))' "$1"
}

check "./run gives a shell" types 'ls /sys/bus/i2c/drivers/ds90ur910q >/out/seen; exit'
check "... on the demo's board, with a folder that is kept" contains "$COPY/out/seen" '^0-0036$'

check "a script that fails makes ./run fail" \
	refuses 'the run failed' run ./run -b virt-display-ds99r <<<'ls /sys/module; exit 3'
check "... having run on the board that was named" contains "$SCRATCH/said" '^ds99r10x$'

printf '#include "virt-demo.dtso"\n&panel_part { falling-edge; };\n' >"$SCRATCH/spoilt.dtso"
board_dtb "$KERNEL_TREE" "$SCRATCH/spoilt.dtso" "$SCRATCH/spoilt.dtb"
check "a wrong picture fails the demo" \
	refuses 'panel\.png DIFFERS' run ./run -b "$SCRATCH/spoilt.dtb" demo
