# SPDX-License-Identifier: GPL-2.0
#
# For another kernel, name this file after its recipe.

# nooelint: oelint.vars.noncoreoverride
FILESEXTRAPATHS:prepend := "${THISDIR}/files:"

# A kernel without Rust stays as it is.
# nooelint: oelint.vars.noncoreoverride
SRC_URI:append = "${@bb.utils.contains('KERNEL_FEATURES', 'rust', ' file://lvds-serdes.cfg', '', d)}"
