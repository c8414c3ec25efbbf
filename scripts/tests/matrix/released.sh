# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# The last release's chip drivers, sample and board, unchanged, on today's crates.

source "$(dirname "$0")/lib.sh"

RELEASE=a250011
RELEASED=(drivers/media/i2c/ds90ur910q drivers/gpu/drm/bridge/{ds90c387r,ds90cr2x6a,ds99r10x}
	samples/serdes/serdes_wire_sample.rs dts)

need git
git -C "$ROOT" cat-file -e "$RELEASE^{commit}" || die "this row needs a clone with the history back to $RELEASE"
setup_kernel

mixed=$BUILD/source
rm -rf "$mixed"
mkdir "$mixed"
(cd "$ROOT" && project_files | tar -cf - -T -) | tar -C "$mixed" -xf -
(cd "$mixed" && rm -r "${RELEASED[@]}")
git -C "$ROOT" archive "$RELEASE" "${RELEASED[@]}" | tar -C "$mixed" -xf -

check "they build without a warning" quietly "$mixed/scripts/build.sh"
use_kernel "$BUILD/modules"
# That release's camera driver keeps its lanes in ULPS until the start.
sed -i '\,^\. /src/scripts/guest/sim.sh$,a sim_param needs_lp11 N' "$mixed/scripts/demo/guest.sh"
check "the demo's pictures are exact" "$mixed/scripts/demo.sh"
check_guest wire/sample
