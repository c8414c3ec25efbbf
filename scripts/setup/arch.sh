# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034
#
# The virtual board's architecture: GUEST_ARCH as the kernel names it, and what others call it.

GUEST_ARCH=${GUEST_ARCH:-arm64}
case $GUEST_ARCH in
arm64)
	GUEST_DEBIAN=arm64 GUEST_TRIPLET=aarch64-linux-gnu GUEST_IMAGE=Image
	GUEST_QEMU=qemu-system-aarch64 GUEST_CPU=cortex-a53
	;;
arm)
	GUEST_DEBIAN=armhf GUEST_TRIPLET=arm-linux-gnueabihf GUEST_IMAGE=zImage
	GUEST_QEMU=qemu-system-arm GUEST_CPU=cortex-a15
	;;
*) die "GUEST_ARCH=$GUEST_ARCH is neither arm64 nor arm" ;;
esac
