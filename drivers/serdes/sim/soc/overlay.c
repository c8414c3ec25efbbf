// SPDX-License-Identifier: GPL-2.0
/* A debugfs file that swaps the board's overlay, so that one boot can try many. */

#include <linux/debugfs.h>
#include <linux/of.h>
#include <linux/of_fdt.h>
#include <linux/sizes.h>
#include <linux/unaligned.h>

#include "soc.h"

#define MAX_OVERLAY	SZ_64K

/* Guards the applied overlay, and each open file's buffer. */
static DEFINE_MUTEX(overlay_lock);
static int overlay_id;
static struct dentry *overlay_file;

/* The order in which devices can go without pulling something from under another. */
enum overlay_rank { RANK_STAND_IN, RANK_CONSUMER, RANK_SUPPLY, RANK_LAST };

static enum overlay_rank overlay_rank_of(struct device_node *node)
{
	if (!node || !of_node_check_flag(node, OF_OVERLAY) ||
	    of_device_is_compatible(node, "linux,serdes-sim-board") ||
	    of_device_is_compatible(node, "linux,serdes-sim-gpio"))
		return RANK_LAST;
	if (of_device_is_compatible(node, "linux,serdes-sim-display") ||
	    of_device_is_compatible(node, "linux,serdes-sim-csi"))
		return RANK_STAND_IN;
	if (of_device_is_compatible(node, "regulator-fixed") ||
	    of_device_is_compatible(node, "linux,serdes-sim-supply"))
		return RANK_SUPPLY;

	return RANK_CONSUMER;
}

static int overlay_unbind(struct device *dev, void *rank)
{
	if (overlay_rank_of(dev->of_node) == *(enum overlay_rank *)rank)
		device_release_driver(dev);

	return 0;
}

/*
 * The kernel removes devices in the order of their nodes, whatever still uses
 * them, and frees the parents of a node that a DRM card still holds.
 */
static int overlay_remove(void)
{
	if (!overlay_id)
		return 0;

	wait_for_device_probe();
	for (enum overlay_rank rank = RANK_STAND_IN; rank < RANK_LAST; rank++) {
		if (serdes_sim_display_is_held()) {
			pr_err("serdes_sim: close the DRM card before removing the overlay\n");
			return -EBUSY;
		}
		bus_for_each_dev(&platform_bus_type, NULL, &rank, overlay_unbind);
	}

	return of_overlay_remove(&overlay_id);
}

static int overlay_open(struct inode *inode, struct file *file)
{
	int ret;

	guard(mutex)(&overlay_lock);
	ret = overlay_remove();
	if (ret)
		return ret;

	file->private_data = kvzalloc(MAX_OVERLAY, GFP_KERNEL);

	return file->private_data ? nonseekable_open(inode, file) : -ENOMEM;
}

/* The write that completes the blob applies it, and so can return the error. */
static ssize_t overlay_write(struct file *file, const char __user *data, size_t size, loff_t *pos)
{
	void *blob = file->private_data;
	ssize_t written;
	int ret;

	guard(mutex)(&overlay_lock);
	if (overlay_id)
		return -EBUSY;

	written = simple_write_to_buffer(blob, MAX_OVERLAY, pos, data, size);
	if (written <= 0)
		return written ?: -EFBIG;
	if (*pos < 2 * sizeof(__be32))
		return written;
	if (get_unaligned_be32(blob) != OF_DT_HEADER)
		return -EINVAL;
	if (*pos < get_unaligned_be32(blob + sizeof(__be32)))
		return written;

	ret = of_overlay_fdt_apply(blob, *pos, &overlay_id, NULL);
	if (ret)
		overlay_remove();

	return ret ?: written;
}

static int overlay_release(struct inode *inode, struct file *file)
{
	kvfree(file->private_data);

	return 0;
}

static const struct file_operations overlay_fops = {
	.owner = THIS_MODULE,
	.open = overlay_open,
	.write = overlay_write,
	.release = overlay_release,
};

void serdes_sim_overlay_init(struct dentry *root)
{
	overlay_file = debugfs_create_file("overlay", 0200, root, NULL, &overlay_fops);
}

void serdes_sim_overlay_exit(void)
{
	debugfs_remove(overlay_file);
	overlay_remove();
}
