# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# I2C as a module, for which the kernel's Rust has no I2C at all.

source "$(dirname "$0")/lib.sh"

setup_hardened_kernel
check "I2C is a module" contains "$KDIR/.config" '^CONFIG_I2C=m'
install_drivers
for module in ds90ur910q ds90c387r; do
	check "$module is built, and needs the I2C core" prints '^i2c.core$' needs "$module"
done
check_demo
# Failing transfers to the camera, and the display's modules in each order.
check_guest kunit camera/faults display/order
