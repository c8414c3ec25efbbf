// SPDX-License-Identifier: GPL-2.0
/*
 * A supply that fails when its GPIO line does, as a PMIC's does with its bus.
 * Linux 6.18 drops the errors of a regulator-fixed's line.
 */

#include <linux/gpio/consumer.h>
#include <linux/of.h>
#include <linux/regulator/driver.h>
#include <linux/regulator/machine.h>
#include <linux/regulator/of_regulator.h>

#include "soc.h"

struct sim_supply {
	struct gpio_desc *line;
	bool on;
};

static int sim_supply_set(struct regulator_dev *rdev, bool on)
{
	struct sim_supply *supply = rdev_get_drvdata(rdev);
	int ret = gpiod_set_value_cansleep(supply->line, on);

	if (!ret)
		supply->on = on;

	return ret;
}

static int sim_supply_enable(struct regulator_dev *rdev)
{
	return sim_supply_set(rdev, true);
}

static int sim_supply_disable(struct regulator_dev *rdev)
{
	return sim_supply_set(rdev, false);
}

static int sim_supply_is_enabled(struct regulator_dev *rdev)
{
	struct sim_supply *supply = rdev_get_drvdata(rdev);

	return supply->on;
}

/* The board has no voltages, so each supply gives what its node asks for. */
static int sim_supply_get_voltage(struct regulator_dev *rdev)
{
	return rdev->constraints->min_uV;
}

static const struct regulator_ops sim_supply_ops = {
	.enable = sim_supply_enable,
	.disable = sim_supply_disable,
	.is_enabled = sim_supply_is_enabled,
	.get_voltage = sim_supply_get_voltage,
};

static const struct regulator_desc sim_supply_desc = {
	.name = "serdes-sim-supply",
	.type = REGULATOR_VOLTAGE,
	.owner = THIS_MODULE,
	.ops = &sim_supply_ops,
};

static int sim_supply_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	struct regulator_config config = { .dev = dev, .of_node = dev->of_node };
	struct sim_supply *supply;

	supply = devm_kzalloc(dev, sizeof(*supply), GFP_KERNEL);
	config.driver_data = supply;
	config.init_data = of_get_regulator_init_data(dev, dev->of_node, &sim_supply_desc);
	if (!supply || !config.init_data)
		return -ENOMEM;

	supply->line = devm_gpiod_get(dev, NULL, GPIOD_OUT_LOW);
	if (IS_ERR(supply->line))
		return dev_err_probe(dev, PTR_ERR(supply->line), "cannot get the gpio\n");

	return PTR_ERR_OR_ZERO(devm_regulator_register(dev, &sim_supply_desc, &config));
}

static const struct of_device_id sim_supply_of_match[] = {
	{ .compatible = "linux,serdes-sim-supply" },
	{ }
};

struct platform_driver serdes_sim_supply_driver = {
	.probe = sim_supply_probe,
	.driver = {
		.name = "serdes-sim-supply",
		.of_match_table = sim_supply_of_match,
	},
};
