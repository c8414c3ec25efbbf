/* SPDX-License-Identifier: GPL-2.0 */
/* The registers of a block of an SoC. */

#ifndef SERDES_RIG_BLOCK_H
#define SERDES_RIG_BLOCK_H

#include <linux/device.h>
#include <linux/ioport.h>
#include <linux/of.h>

/*
 * A register starts at 0 and holds what is written to it, unless these say
 * otherwise. They run in the context of the driver's access.
 */
struct rig_block {
	/* Returns what the driver reads. */
	u32 (*read)(struct rig_block *block, u32 offset);
	/* Returns what the register is to hold. */
	u32 (*write)(struct rig_block *block, u32 offset, u32 value);

	struct list_head node;
	/* From the start of the node's first reg entry to the end of its last. */
	struct resource span;
	u32 *registers;
};

static inline u32 rig_get(const struct rig_block *block, u32 offset)
{
	return READ_ONCE(block->registers[offset / sizeof(u32)]);
}

static inline void rig_set(struct rig_block *block, u32 offset, u32 value)
{
	WRITE_ONCE(block->registers[offset / sizeof(u32)], value);
}

int devm_rig_block_add(struct device *dev, struct rig_block *block, struct device_node *node,
		       resource_size_t least_size);

#endif
