# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# A product's arm64 kernel, with DRM and V4L2 as modules, built for as Yocto and Buildroot do.

source "$(dirname "$0")/lib.sh"

setup_production_kernel
mkdir "$SCRATCH/source"
(cd "$ROOT" && project_files | tar -cf - -T -) | tar -C "$SCRATCH/source" -xf -
kbuild=(make -C "$KDIR" M="$SCRATCH/source" ARCH=arm64 LLVM="$LLVM")

check "plain make -C builds without a warning" quietly "${kbuild[@]}" -j"$JOBS"
check "it installs" "${kbuild[@]}" modules_install INSTALL_MOD_PATH="$SCRATCH/root"
check "the drivers are there, and nothing else" equal "$(modules_in "$SCRATCH/root")" \
	"$(sorted "${CAMERA_MODULES[@]}" "${DISPLAY_MODULES[@]}")"
for module in "${CAMERA_MODULES[@]}"; do
	check "$module needs nothing of DRM" equal "$(needs "$module" | grep drm)" ""
done
for module in "${DISPLAY_MODULES[@]}"; do
	check "$module needs nothing of V4L2" equal "$(needs "$module" | grep -E 'v4l2|videodev|^mc$')" ""
done

check "it cleans" "${kbuild[@]}" clean
check "cleaning leaves the source alone" \
	equal "$(cd "$SCRATCH/source" && find . -type f -printf '%P\n' | sort | xargs)" \
	"$(cd "$ROOT" && project_files | sort | xargs)"
