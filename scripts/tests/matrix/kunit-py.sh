# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# The kernel's own test runner on a grafted tree, with nothing but our .kunitconfig.

source "$(dirname "$0")/lib.sh"

# Its default, User Mode Linux, exists only for x86 hosts.
arch=um
if [[ $(uname -m) != x86_64 ]]; then
	arch=arm64
	need_qemu
fi
need make flex bison bc python3
setup_grafted_source
setup_toolchain

run_kunit_py() {
	cd "$KERNEL_TREE" || exit
	PYTHONDONTWRITEBYTECODE=1 tools/testing/kunit/kunit.py run --arch="$arch" --jobs="$JOBS" \
		--make_options LLVM="$LLVM" --kunitconfig=drivers/serdes --build_dir="$BUILD/kunit" |
		tee "$SCRATCH/report"
}

step "Running kunit.py" run_kunit_py
suites=$(grep -rhoP --include='*.rs' '^\s*#\[.*kunit_tests\(\K\w+' "$KERNEL_TREE"/drivers/serdes \
	"$KERNEL_TREE"/drivers/{media/i2c,gpu/drm/bridge}/ds9*/)
for suite in $suites; do
	check "kunit.py passes $suite" contains "$SCRATCH/report" "\[PASSED\].* $suite\b"
done
