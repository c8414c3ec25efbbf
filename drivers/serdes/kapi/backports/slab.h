/* SPDX-License-Identifier: GPL-2.0 */
/* For C files: what the newest linux/slab.h has and this kernel's may not. */

#ifndef SERDES_BACKPORTS_SLAB_H
#define SERDES_BACKPORTS_SLAB_H

#include <linux/slab.h>

#ifndef kzalloc_obj
#define kzalloc_obj(object) kzalloc(sizeof(object), GFP_KERNEL)
#endif

#endif
