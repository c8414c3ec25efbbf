// SPDX-License-Identifier: GPL-2.0
/* The hardware behind the kernel's own SoC drivers, on the virtual board. */

#include <linux/module.h>

#include "controllers/controller.h"
#include "receivers/receiver.h"

static struct platform_driver *const rig_drivers[] = {
	&rig_receiver_driver,
	&rig_dma_driver,
	&rig_sensor_driver,
	&rig_controller_driver,
	&rig_edid_driver,
};

/* There is no way out: the kernel's drivers do not expect their hardware to leave. */
static int __init serdes_rig_init(void)
{
	return platform_register_drivers(rig_drivers, ARRAY_SIZE(rig_drivers));
}
module_init(serdes_rig_init);

MODULE_AUTHOR("The lvds-serdes project");
MODULE_DESCRIPTION("Models of SoC blocks for the virtual board");
MODULE_LICENSE("GPL");
