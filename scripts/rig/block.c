// SPDX-License-Identifier: GPL-2.0
/* Takes each register access of a kernel driver to the block at that address. */

#include <linux/mm.h>
#include <linux/of_address.h>
#include <linux/rculist.h>
#include <linux/srcu.h>

#include "block.h"
#include "mmio.h"

static LIST_HEAD(rig_blocks);
/* Serializes changes to the list. */
static DEFINE_MUTEX(rig_blocks_lock);
/* Its readers may be interrupt handlers, or may sleep. */
DEFINE_STATIC_SRCU(rig_blocks_srcu);

static struct rig_block *rig_block_at(const void __iomem *address, u32 *offset)
{
	const void *mapped = (const void __force *)address;
	phys_addr_t physical = PFN_PHYS(vmalloc_to_pfn(mapped)) + offset_in_page(mapped);
	struct rig_block *block;

	list_for_each_entry_srcu(block, &rig_blocks, node, srcu_read_lock_held(&rig_blocks_srcu)) {
		if (physical >= block->span.start && physical <= block->span.end) {
			*offset = physical - block->span.start;
			return block;
		}
	}
	WARN_ONCE(1, "serdes_rig: no model has a register at %pa\n", &physical);

	return NULL;
}

u32 serdes_rig_readl(const void __iomem *address)
{
	struct rig_block *block;
	u32 offset;

	guard(srcu)(&rig_blocks_srcu);
	block = rig_block_at(address, &offset);
	if (!block)
		return 0;

	return block->read ? block->read(block, offset) : rig_get(block, offset);
}
EXPORT_SYMBOL_GPL(serdes_rig_readl);

void serdes_rig_writel(u32 value, void __iomem *address)
{
	struct rig_block *block;
	u32 offset;

	guard(srcu)(&rig_blocks_srcu);
	block = rig_block_at(address, &offset);
	if (block)
		rig_set(block, offset, block->write ? block->write(block, offset, value) : value);
}
EXPORT_SYMBOL_GPL(serdes_rig_writel);

static void rig_block_remove(void *data)
{
	struct rig_block *block = data;

	scoped_guard(mutex, &rig_blocks_lock)
		list_del_rcu(&block->node);
	synchronize_srcu(&rig_blocks_srcu);
}

/* Puts the block at the addresses of @node, which must have room for its model's registers. */
int devm_rig_block_add(struct device *dev, struct rig_block *block, struct device_node *node,
		       resource_size_t least_size)
{
	struct resource entry;

	if (of_address_to_resource(node, 0, &block->span))
		return dev_err_probe(dev, -EINVAL, "%pOF has no reg\n", node);
	for (int i = 1; !of_address_to_resource(node, i, &entry); i++)
		block->span.end = max(block->span.end, entry.end);
	if (resource_size(&block->span) < least_size)
		return dev_err_probe(dev, -EINVAL, "%pOF must span at least %pa bytes\n", node,
				     &least_size);

	block->registers = devm_kzalloc(dev, ALIGN(resource_size(&block->span), sizeof(u32)),
					GFP_KERNEL);
	if (!block->registers)
		return -ENOMEM;

	scoped_guard(mutex, &rig_blocks_lock)
		list_add_rcu(&block->node, &rig_blocks);

	return devm_add_action_or_reset(dev, rig_block_remove, block);
}
