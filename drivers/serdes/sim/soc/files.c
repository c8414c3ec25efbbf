// SPDX-License-Identifier: GPL-2.0
/* The board's debugfs files. The models make a file's contents when it is opened. */

#include <linux/debugfs.h>
#include <linux/sizes.h>
#include <linux/slab.h>
#include <linux/uaccess.h>

#include "soc.h"

#define MAX_WRITE	SZ_64K

struct sim_file {
	struct serdes_sim_models *models;
	u32 part;
	enum serdes_sim_file kind;
};

static int sim_file_open(struct inode *inode, struct file *file)
{
	const struct sim_file *which = inode->i_private;
	struct debugfs_blob_wrapper *contents __free(kfree) = kzalloc_obj(*contents);
	size_t size = 0;

	if (!contents)
		return -ENOMEM;

	if (file->f_mode & FMODE_READ)
		contents->data = serdes_sim_read(which->models, which->part, which->kind, &size);
	if (IS_ERR(contents->data))
		return PTR_ERR(contents->data);

	contents->size = size;
	file->private_data = no_free_ptr(contents);

	return 0;
}

static ssize_t sim_file_read(struct file *file, char __user *data, size_t size, loff_t *pos)
{
	const struct debugfs_blob_wrapper *contents = file->private_data;

	return simple_read_from_buffer(data, size, pos, contents->data, contents->size);
}

static ssize_t sim_file_write(struct file *file, const char __user *data, size_t size, loff_t *pos)
{
	const struct sim_file *which = file_inode(file)->i_private;
	u8 *copy;
	int ret;

	size = min(size, MAX_WRITE);
	copy = vmemdup_user(data, size);
	if (IS_ERR(copy))
		return PTR_ERR(copy);

	ret = serdes_sim_write(which->models, which->part, which->kind, copy, size, !*pos);
	kvfree(copy);
	if (ret)
		return ret;

	*pos += size;

	return size;
}

static int sim_file_release(struct inode *inode, struct file *file)
{
	struct debugfs_blob_wrapper *contents = file->private_data;

	kvfree(contents->data);
	kfree(contents);

	return 0;
}

static const struct file_operations sim_file_fops = {
	.owner = THIS_MODULE,
	.open = sim_file_open,
	.read = sim_file_read,
	.write = sim_file_write,
	.llseek = default_llseek,
	.release = sim_file_release,
};

static void sim_file_remove(void *dentry)
{
	debugfs_remove(dentry);
}

static int sim_file_add(struct device *dev, struct dentry *parent, const char *name, umode_t mode,
			u32 part, enum serdes_sim_file kind)
{
	struct sim_file *which = devm_kmalloc(dev, sizeof(*which), GFP_KERNEL);
	struct serdes_sim_board *board = dev_get_drvdata(dev);

	if (!which)
		return -ENOMEM;

	*which = (struct sim_file) { .models = board->models, .part = part, .kind = kind };

	return devm_add_action_or_reset(dev, sim_file_remove,
					debugfs_create_file(name, mode, parent, which,
							    &sim_file_fops));
}

int serdes_sim_files_add(struct device *dev, struct dentry *root)
{
	struct serdes_sim_board *board = dev_get_drvdata(dev);
	const char *name;
	int ret;

	ret = sim_file_add(dev, root, "violations", 0400, 0, SERDES_SIM_VIOLATIONS) ?:
	      sim_file_add(dev, root, "events", 0600, 0, SERDES_SIM_EVENTS);

	for (u32 part = 0; !ret && (name = serdes_sim_name(board->models, part)); part++) {
		struct dentry *dir = debugfs_create_dir(name, root);

		ret = devm_add_action_or_reset(dev, sim_file_remove, dir) ?:
		      sim_file_add(dev, dir, "state", 0400, part, SERDES_SIM_STATE) ?:
		      sim_file_add(dev, dir, "control", 0200, part, SERDES_SIM_CONTROL);
		if (!ret && serdes_sim_has_picture(board->models, part))
			ret = sim_file_add(dev, dir, "picture", 0600, part, SERDES_SIM_PICTURE);
	}

	return ret;
}
