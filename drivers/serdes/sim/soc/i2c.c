// SPDX-License-Identifier: GPL-2.0
/* An I2C adapter, which hands each transfer to the models. It can be made a lesser one. */

#include <linux/i2c.h>
#include <linux/module.h>
#include <linux/of.h>
#include <linux/property.h>
#include <linux/string.h>
#include <linux/sysfs.h>

#include "soc.h"

enum sim_i2c_protocol {
	SIM_I2C_ALL,
	SIM_I2C_NO_BLOCK,
	SIM_I2C_SMBUS,
	SIM_I2C_SMBUS_BYTE,
	SIM_I2C_PLAIN,
};

static const char *const protocol_names[] = {
	[SIM_I2C_ALL] = "all",
	[SIM_I2C_NO_BLOCK] = "no-block",
	[SIM_I2C_SMBUS] = "smbus",
	[SIM_I2C_SMBUS_BYTE] = "smbus-byte",
	[SIM_I2C_PLAIN] = "i2c",
};

#define SIM_I2C_FUNC_BYTES	(I2C_FUNC_SMBUS_QUICK | I2C_FUNC_SMBUS_BYTE | \
				 I2C_FUNC_SMBUS_BYTE_DATA)

static const u32 protocol_functions[] = {
	[SIM_I2C_ALL] = I2C_FUNC_I2C | I2C_FUNC_SMBUS_EMUL,
	[SIM_I2C_NO_BLOCK] = I2C_FUNC_I2C | (I2C_FUNC_SMBUS_EMUL & ~I2C_FUNC_SMBUS_I2C_BLOCK),
	[SIM_I2C_SMBUS] = SIM_I2C_FUNC_BYTES | I2C_FUNC_SMBUS_I2C_BLOCK,
	[SIM_I2C_SMBUS_BYTE] = SIM_I2C_FUNC_BYTES,
	[SIM_I2C_PLAIN] = I2C_FUNC_I2C,
};

static enum sim_i2c_protocol protocol;

static int protocol_set(const char *value, const struct kernel_param *param)
{
	int found = sysfs_match_string(protocol_names, value);

	if (found < 0)
		return found;

	WRITE_ONCE(protocol, found);

	return 0;
}

static int protocol_get(char *buffer, const struct kernel_param *param)
{
	return sysfs_emit(buffer, "%s\n", protocol_names[READ_ONCE(protocol)]);
}

static const struct kernel_param_ops protocol_ops = { .set = protocol_set, .get = protocol_get };
module_param_cb(i2c_protocol, &protocol_ops, NULL, 0644);
MODULE_PARM_DESC(i2c_protocol, "What the adapters can send: all, no-block, smbus, smbus-byte, i2c");

/* The I2C core holds transfers to these. */
static struct i2c_adapter_quirks quirks;
module_param_named(i2c_max_read, quirks.max_read_len, ushort, 0644);
MODULE_PARM_DESC(i2c_max_read, "The most bytes in a message from a chip, or 0");
module_param_named(i2c_max_write, quirks.max_write_len, ushort, 0644);
MODULE_PARM_DESC(i2c_max_write, "The most bytes in a message to a chip, or 0");
module_param_named(i2c_max_messages, quirks.max_num_msgs, int, 0644);
MODULE_PARM_DESC(i2c_max_messages, "The most messages in a transfer, or 0");

static bool no_repeated_start;

static int no_repeated_start_set(const char *value, const struct kernel_param *param)
{
	int ret = param_set_bool(value, param);

	WRITE_ONCE(quirks.flags, no_repeated_start ? I2C_AQ_NO_REP_START : 0);

	return ret;
}

static const struct kernel_param_ops no_repeated_start_ops = {
	.set = no_repeated_start_set,
	.get = param_get_bool,
};

module_param_cb(i2c_no_repeated_start, &no_repeated_start_ops, &no_repeated_start, 0644);
MODULE_PARM_DESC(i2c_no_repeated_start, "Send a STOP after each message, and say so");

static u32 sim_i2c_functionality(struct i2c_adapter *adapter)
{
	return protocol_functions[READ_ONCE(protocol)];
}

static int sim_i2c_send(struct i2c_adapter *adapter, struct i2c_msg *msgs, int count)
{
	struct serdes_sim_board *board = i2c_get_adapdata(adapter);
	int step = READ_ONCE(quirks.flags) & I2C_AQ_NO_REP_START ? 1 : count;
	int ret = 0;

	for (int i = 0; !ret && i < count; i += step)
		ret = serdes_sim_transfer(board->models, adapter->nr, msgs + i, step);

	return ret;
}

static int sim_i2c_xfer(struct i2c_adapter *adapter, struct i2c_msg *msgs, int count)
{
	if (!i2c_check_functionality(adapter, I2C_FUNC_I2C))
		return -EOPNOTSUPP;

	return sim_i2c_send(adapter, msgs, count) ?: count;
}

static bool sim_i2c_exceeds(int value, int limit)
{
	return limit > 0 && value > limit;
}

/* For an adapter that can send any message, -EOPNOTSUPP makes the core build these itself. */
static int sim_i2c_smbus_xfer(struct i2c_adapter *adapter, u16 address, unsigned short flags,
			      char direction, u8 command, int size, union i2c_smbus_data *data)
{
	bool reading = direction == I2C_SMBUS_READ;
	u8 sent[1 + I2C_SMBUS_BLOCK_MAX] = { command };
	struct i2c_msg msgs[] = {
		{ .addr = address, .len = 1, .buf = sent },
		{ .addr = address, .flags = I2C_M_RD },
	};
	struct i2c_msg *payload = &msgs[1];

	if (i2c_check_functionality(adapter, I2C_FUNC_I2C))
		return -EOPNOTSUPP;

	switch (size) {
	case I2C_SMBUS_QUICK:
		return sim_i2c_send(adapter, payload, 1);
	case I2C_SMBUS_BYTE:
		if (!reading)
			return sim_i2c_send(adapter, msgs, 1);
		fallthrough;
	case I2C_SMBUS_BYTE_DATA:
		payload->buf = &data->byte;
		payload->len = 1;
		break;
	case I2C_SMBUS_I2C_BLOCK_DATA:
		if (!i2c_check_functionality(adapter, I2C_FUNC_SMBUS_I2C_BLOCK) ||
		    data->block[0] > I2C_SMBUS_BLOCK_MAX)
			return -EOPNOTSUPP;
		payload->buf = &data->block[1];
		payload->len = data->block[0];
		break;
	default:
		return -EOPNOTSUPP;
	}

	if (size == I2C_SMBUS_BYTE)
		return sim_i2c_send(adapter, payload, 1);

	if (reading) {
		if (sim_i2c_exceeds(payload->len, READ_ONCE(quirks.max_read_len)) ||
		    sim_i2c_exceeds(ARRAY_SIZE(msgs), READ_ONCE(quirks.max_num_msgs)))
			return -EOPNOTSUPP;

		return sim_i2c_send(adapter, msgs, ARRAY_SIZE(msgs));
	}

	memcpy(sent + 1, payload->buf, payload->len);
	msgs[0].len += payload->len;
	if (sim_i2c_exceeds(msgs[0].len, READ_ONCE(quirks.max_write_len)))
		return -EOPNOTSUPP;

	return sim_i2c_send(adapter, msgs, 1);
}

static const struct i2c_algorithm sim_i2c_algorithm = {
	.xfer = sim_i2c_xfer,
	.smbus_xfer = sim_i2c_smbus_xfer,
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
	adapter->quirks = &quirks;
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
