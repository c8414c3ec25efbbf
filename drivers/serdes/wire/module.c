// SPDX-License-Identifier: GPL-2.0
/* The crate knows nothing of the kernel, so its module is described here. */

#include <linux/module.h>

MODULE_AUTHOR("The lvds-serdes project");
MODULE_DESCRIPTION("Wire formats of TI LVDS serializers and deserializers");
MODULE_LICENSE("GPL");
