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

static int overlay_open(struct inode *inode, struct file *file)
{
	int ret;

	guard(mutex)(&overlay_lock);
	ret = of_overlay_remove(&overlay_id);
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
		of_overlay_remove(&overlay_id);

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
	of_overlay_remove(&overlay_id);
}
