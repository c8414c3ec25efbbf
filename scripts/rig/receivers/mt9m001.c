// SPDX-License-Identifier: GPL-2.0
/*
 * An I2C bus with a colour MT9M001 on it, as far as the kernel's driver needs
 * it to run a camera of the virtual board. The registers are as that driver uses them.
 */

#include <linux/clk.h>
#include <linux/i2c.h>
#include <linux/swab.h>

#include "receiver.h"

#define ADDRESS		0x5d

#define VERSION		0x00
#define   COLOUR	0x8421
#define LAST_ROW	0x03
#define LAST_COLUMN	0x04
#define OUTPUT		0x07
#define   OUTPUT_ON	BIT(1)

struct mt9m001 {
	struct i2c_adapter adapter;
	struct serdes_sim_port port;
	u32 clock_hz;
	u16 registers[U8_MAX + 1];
};

static int mt9m001_output(struct mt9m001 *sensor)
{
	struct serdes_sim_image image = {
		.pattern = SERDES_SIM_BGGR,
		.lines = 10,
		.width = sensor->registers[LAST_COLUMN] + 1,
		.height = sensor->registers[LAST_ROW] + 1,
		.clock_hz = sensor->clock_hz,
	};

	return serdes_sim_port_run(&sensor->port,
				   sensor->registers[OUTPUT] & OUTPUT_ON ? &image : NULL);
}

static int mt9m001_transfer(struct i2c_adapter *adapter, u16 address, unsigned short flags,
			    char direction, u8 index, int size, union i2c_smbus_data *data)
{
	struct mt9m001 *sensor = container_of(adapter, struct mt9m001, adapter);

	if (address != ADDRESS)
		return -ENXIO;
	if (size != I2C_SMBUS_WORD_DATA)
		return -EOPNOTSUPP;

	/* The high byte comes first, unlike SMBus's. */
	if (direction == I2C_SMBUS_READ) {
		data->word = swab16(index == VERSION ? COLOUR : sensor->registers[index]);
		return 0;
	}
	sensor->registers[index] = swab16(data->word);

	return index == OUTPUT ? mt9m001_output(sensor) : 0;
}

static u32 mt9m001_functionality(struct i2c_adapter *adapter)
{
	return I2C_FUNC_SMBUS_WORD_DATA;
}

static const struct i2c_algorithm mt9m001_algorithm = {
	.smbus_xfer = mt9m001_transfer,
	.functionality = mt9m001_functionality,
};

static int mt9m001_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	struct clk *clock = devm_clk_get(dev, NULL);
	struct mt9m001 *sensor;

	if (IS_ERR(clock))
		return dev_err_probe(dev, PTR_ERR(clock), "the sensor has no clock\n");

	sensor = devm_kzalloc(dev, sizeof(*sensor), GFP_KERNEL);
	if (!sensor)
		return -ENOMEM;

	sensor->clock_hz = clk_get_rate(clock);
	sensor->adapter.owner = THIS_MODULE;
	sensor->adapter.algo = &mt9m001_algorithm;
	sensor->adapter.dev.parent = dev;
	device_set_node(&sensor->adapter.dev, dev_fwnode(dev));
	strscpy(sensor->adapter.name, dev_name(dev));

	return serdes_sim_port_init(&sensor->port, dev) ?:
	       devm_i2c_add_adapter(dev, &sensor->adapter);
}

static const struct of_device_id mt9m001_of_match[] = {
	{ .compatible = "linux,serdes-rig-sensor" },
	{ }
};

struct platform_driver rig_sensor_driver = {
	.probe = mt9m001_probe,
	.driver = {
		.name = "serdes-rig-sensor",
		.of_match_table = mt9m001_of_match,
		.suppress_bind_attrs = true,
	},
};
