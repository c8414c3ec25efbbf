#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The runner must fail on each kind of fault. These are real ones, in a real guest.

source "$(dirname "$0")/../lib.sh"
source "$ROOT/scripts/qemu/console.sh"

setup_kernel
use_image "$SCRATCH/image"
out="$SCRATCH/out, with a space"
mkdir "$SCRATCH/module" "$out"
cp "$ROOT"/scripts/tests/harness/* "$SCRATCH/module"
make -s -C "$KDIR" M="$SCRATCH/module" ARCH=arm64 LLVM="$LLVM"
cp "$SCRATCH/module/faults.ko" "$out"

run() {
	"$ROOT/scripts/run.sh" -o "$out" "$@" 2>&1 | tee "$SCRATCH/said"
}

said() {
	contains "$SCRATCH/said" "$1"
}

# Judges the last run as if its kernel had logged only the section between two marks.
judge_section() (
	mkdir -p "$SCRATCH/section"
	sed -n "/\] begin $1$/,/\] end$/p; /\] run: exit/p" "$out/kernel.log" >"$SCRATCH/section/kernel.log"
	: >"$SCRATCH/section/output.log"
	judge "$SCRATCH/section" "${2:-}"
)

check "a run with kernel faults fails, though its script succeeds" fails run <<'END'
# leaks: no
. /src/scripts/guest/lib.sh
section() {
	echo "begin $1" >/dev/kmsg
	shift
	"$@"
	echo end >/dev/kmsg
}
commit() {
	insmod /out/faults.ko "fault=$1" && rmmod faults
}
# The display is off, so its chip is.
violate() {
	i2cget -f -y 0 0x38 0
}
section nothing true
# Lockdep goes first, because any other report turns it off.
for fault in lock-order warning use-after-free; do
	section $fault commit $fault
done
section violation violate
section expected expect_violation powered-down violate
section other expect_violation 'powered-down.*, and more$|^no such kind' eval \
	'violate; echo "model violation: x: powered-down, and more" >/dev/kmsg'
section afterwards violate
printf 'a line that the kernel '
echo interruption >/dev/kmsg
echo interrupts
END
check "... and shows the first" said 'WARNING: possible circular'
check "the script's lines are kept whole" said '^a line that the kernel interrupts$'
check "a clean log passes" judge_section nothing
check "a warning fails" refuses 'WARNING: .*faults' judge_section warning
check "a KASAN report fails" refuses 'KASAN: slab-use-after-free' judge_section use-after-free
check "a lockdep report fails" refuses 'circular locking' judge_section lock-order
check "a model violation fails" refuses 'tx: powered-down' judge_section violation
check "... unless the header allows it" judge_section violation powered-down
check "... by its kind" refuses 'tx: powered-down' judge_section violation burst
check "... or it is expected" judge_section expected
check "... by its kind" refuses 'tx: powered-down' judge_section other
check "... and at that moment" refuses 'tx: powered-down' judge_section afterwards

check "a leak fails" fails run -b none <<<'insmod /out/faults.ko fault=leak'
check "... and is named" said 'kmemleak found a leak'
check "... with where it was allocated" said 'do_one_initcall'

check "a hang fails" fails run -b none <<<$'# timeout: 2\n# leaks: no\nexec /bin/sleep 1000'
check "... and is named" said 'the guest hung'

cat >"$SCRATCH/exit.sh" <<'END'
# board: none
# leaks: no
echo "argument: $1"
exit 3
END
check "a failing script fails" fails run "$SCRATCH/exit.sh" "it's \$one"
check "... with its status" said 'failed with status 3'
check "... having been given its argument" said "^argument: it's \\\$one$"

mkdir "$out/source"
echo '#[kunit_tests(never_built)]' >"$out/source/absent.rs"
# One module is enough here.
sed 's,/\*\.ko; do,/serdes_wire.ko; do,; 1a# leaks: no' "$ROOT/scripts/tests/guest/kunit.sh" \
	>"$SCRATCH/kunit.sh"
check "a KUnit suite that did not run fails" fails run "$SCRATCH/kunit.sh" /out/source
check "... and is named" said '^not ok - suite never_built ran'

echo '/dts-v1/; /plugin/; &absent { x; };' >"$SCRATCH/dangling.dtso"
echo 'nonsense' >"$SCRATCH/nonsense.dtso"
runner=$ROOT/scripts/run.sh
check "a missing script is refused" refuses 'cannot read the script' "$runner" "$SCRATCH/absent"
check "a missing board is refused" refuses 'cannot read the board' "$runner" -b absent <<<true
check "a bad header is refused" refuses 'cpus: 9. must match' "$runner" <<<'# cpus: 9'
check "a board with a syntax error is refused" \
	refuses 'does not compile' "$runner" -o "$out" -b "$SCRATCH/nonsense.dtso" <<<true
check "a board with an unknown label is refused" \
	refuses 'does not apply' "$runner" -o "$out" -b "$SCRATCH/dangling.dtso" <<<true
