# SPDX-License-Identifier: GPL-2.0
#
# Stands in for the kernel's recipe, for the layer to append to.
