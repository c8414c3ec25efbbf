# SPDX-License-Identifier: GPL-2.0

SUMMARY = "Drivers for TI LVDS serializers and deserializers"
DESCRIPTION = "Linux drivers, in Rust, for the DS90UR910Q, DS90C387R, DS90CR286A, DS90CR216A, DS99R101 and DS99R102."
SECTION = "kernel"
LICENSE = "GPL-2.0-only"
LIC_FILES_CHKSUM = "file://COPYING;md5=56f5f2cec4292d8876a4481454131da3"

# The class brings rustc alone, but the drivers generate bindings for DRM and V4L2.
DEPENDS += "bindgen-cli-native clang-native"

# The tarball of `make dist`, in files/ beside this recipe.
SRC_URI = "file://${BP}.tar.gz"

inherit module-rust

# A side that is chosen here and that the kernel cannot have stops the build.
PACKAGECONFIG ??= "camera display"
PACKAGECONFIG[camera] = "CONFIG_VIDEO_DS90UR910Q=m CONFIG_VIDEO_SERDES_CAMERA=m,SERDES_CAMERA=n"
PACKAGECONFIG[display] = "CONFIG_DRM_TI_DS90C387R=m CONFIG_DRM_TI_DS90CR2X6A=m CONFIG_DRM_TI_DS99R10X=m,SERDES_DISPLAY=n"
PACKAGECONFIG[wire] = "CONFIG_SERDES_WIRE=m"

# Straight to Kbuild: the project's Makefile would choose compilers and folders of its own.
EXTRA_OEMAKE += "-C ${STAGING_KERNEL_DIR} M=${S} ${PACKAGECONFIG_CONFARGS}"
# nooelint: oelint.vars.mispell.unknown
MAKE_TARGETS = "modules"
