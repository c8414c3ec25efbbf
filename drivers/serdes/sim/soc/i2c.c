// SPDX-License-Identifier: GPL-2.0
/* An I2C adapter, which hands each transfer to the models. */

#include <linux/i2c.h>
#include <linux/of.h>
#include <linux/property.h>

#include "soc.h"

static int sim_i2c_xfer(struct i2c_adapter *adapter, struct i2c_msg *msgs, int count)
{
	struct serdes_sim_board *board = i2c_get_adapdata(adapter);

	return serdes_sim_transfer(board->models, adapter->nr, msgs, count) ?: count;
}

static u32 sim_i2c_functionality(struct i2c_adapter *adapter)
{
	return I2C_FUNC_I2C | I2C_FUNC_SMBUS_EMUL;
}

static const struct i2c_algorithm sim_i2c_algorithm = {
	.xfer = sim_i2c_xfer,
	.functionality = sim_i2c_functionality,
};

static int sim_i2c_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	struct serdes_sim_board *board = serdes_sim_board_of(dev);
	const char *name = fwnode_get_name(dev_fwnode(dev));
	struct i2c_adapter *adapter;
	u8 number;

	if (IS_ERR(board))
		return PTR_ERR(board);

	if (!strstarts(name, "i2c-") || kstrtou8(name + strlen("i2c-"), 10, &number))
		return dev_err_probe(dev, -EINVAL, "the node's name is not i2c-N\n");

	adapter = devm_kzalloc(dev, sizeof(*adapter), GFP_KERNEL);
	if (!adapter)
		return -ENOMEM;

	adapter->owner = THIS_MODULE;
	adapter->algo = &sim_i2c_algorithm;
	adapter->nr = number;
	adapter->dev.parent = dev;
	adapter->dev.of_node = dev->of_node;
	strscpy(adapter->name, "serdes-sim");
	i2c_set_adapdata(adapter, board);
	platform_set_drvdata(pdev, adapter);

	return i2c_add_numbered_adapter(adapter);
}

static void sim_i2c_remove(struct platform_device *pdev)
{
	i2c_del_adapter(platform_get_drvdata(pdev));
}

/* The I2C core then warns of a transfer that a real controller would lose. */
static int sim_i2c_suspend(struct device *dev)
{
	i2c_mark_adapter_suspended(dev_get_drvdata(dev));

	return 0;
}

static int sim_i2c_resume(struct device *dev)
{
	i2c_mark_adapter_resumed(dev_get_drvdata(dev));

	return 0;
}

static DEFINE_NOIRQ_DEV_PM_OPS(sim_i2c_pm_ops, sim_i2c_suspend, sim_i2c_resume);

static const struct of_device_id sim_i2c_of_match[] = {
	{ .compatible = "linux,serdes-sim-i2c" },
	{ }
};

struct platform_driver serdes_sim_i2c_driver = {
	.probe = sim_i2c_probe,
	.remove = sim_i2c_remove,
	.driver = {
		.name = "serdes-sim-i2c",
		.of_match_table = sim_i2c_of_match,
		.pm = pm_sleep_ptr(&sim_i2c_pm_ops),
	},
};
