// SPDX-License-Identifier: GPL-2.0
/* A regmap over the rig's blocks, for a kernel driver that asks for one over its registers. */

/* This renames a declaration of the next, so it comes first. */
#include "mmio.h"

#include <linux/regmap.h>

static int rig_regmap_read(void *base, unsigned int offset, unsigned int *value)
{
	*value = serdes_rig_readl((void __force __iomem *)base + offset);

	return 0;
}

static int rig_regmap_write(void *base, unsigned int offset, unsigned int value)
{
	serdes_rig_writel(value, (void __force __iomem *)base + offset);

	return 0;
}

struct regmap *serdes_rig_regmap(struct device *dev, const char *clock, void __iomem *base,
				 const struct regmap_config *asked, struct lock_class_key *key,
				 const char *lock_name)
{
	__auto_type config = *asked;

	config.reg_read = rig_regmap_read;
	config.reg_write = rig_regmap_write;
	config.fast_io = true;

	return __devm_regmap_init(dev, NULL, (void __force *)base, &config, key, lock_name);
}
EXPORT_SYMBOL_GPL(serdes_rig_regmap);
