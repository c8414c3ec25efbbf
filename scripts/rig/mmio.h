/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The compiler reads this before each file of a kernel driver, whose register
 * accesses then reach the rig. Nothing is behind the addresses that the driver
 * maps, so an access that goes round these faults.
 */

#ifndef SERDES_RIG_MMIO_H
#define SERDES_RIG_MMIO_H

#include <linux/io.h>

u32 serdes_rig_readl(const void __iomem *address);
void serdes_rig_writel(u32 value, void __iomem *address);

#undef readl
#undef readl_relaxed
#undef ioread32
#undef writel
#undef writel_relaxed
#undef iowrite32

#define readl		serdes_rig_readl
#define readl_relaxed	serdes_rig_readl
#define ioread32	serdes_rig_readl
#define writel		serdes_rig_writel
#define writel_relaxed	serdes_rig_writel
#define iowrite32	serdes_rig_writel

/* The kernel's own regmap is built already, and would go round them. */
#define __devm_regmap_init_mmio_clk	serdes_rig_regmap

#endif
