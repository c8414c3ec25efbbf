// SPDX-License-Identifier: GPL-2.0
/*
 * The device that joins a receiver's node to the pins of the virtual board. It
 * is also the D-PHY and the reset controller of a receiver that asks for them.
 */

#include <linux/interrupt.h>
#include <linux/of_irq.h>
#include <linux/reset-controller.h>

#include "receiver.h"

int rig_irq_of(struct device *dev, struct device_node *node)
{
	int irq = of_irq_get(node, 0);

	return irq > 0 ? irq : dev_err_probe(dev, irq ?: -EINVAL, "%pOF has no interrupt\n", node);
}

/* Returns once the driver has handled it, so a slow machine loses no interrupt. */
void rig_interrupt(int irq, struct completion *acknowledged)
{
	reinit_completion(acknowledged);
	if (WARN_ON_ONCE(irq_set_irqchip_state(irq, IRQCHIP_STATE_PENDING, true)))
		return;

	wait_for_completion(acknowledged);
	synchronize_irq(irq);
}

static int rig_dphy_configure(struct phy *phy, union phy_configure_opts *opts)
{
	struct rig_receiver *receiver = phy_get_drvdata(phy);

	receiver->dphy = opts->mipi_dphy;

	return 0;
}

static int rig_dphy_power_on(struct phy *phy)
{
	struct rig_receiver *receiver = phy_get_drvdata(phy);

	receiver->dphy_on = true;

	return 0;
}

static int rig_dphy_power_off(struct phy *phy)
{
	struct rig_receiver *receiver = phy_get_drvdata(phy);

	receiver->dphy_on = false;

	return 0;
}

static const struct phy_ops rig_dphy_ops = {
	.configure = rig_dphy_configure,
	.power_on = rig_dphy_power_on,
	.power_off = rig_dphy_power_off,
	.owner = THIS_MODULE,
};

static int rig_add_dphy(struct device *dev, struct rig_receiver *receiver)
{
	struct phy *phy;

	if (!device_property_present(dev, "#phy-cells"))
		return 0;

	phy = devm_phy_create(dev, NULL, &rig_dphy_ops);
	if (IS_ERR(phy))
		return PTR_ERR(phy);

	phy_set_drvdata(phy, receiver);

	return PTR_ERR_OR_ZERO(devm_of_phy_provider_register(dev, of_phy_simple_xlate));
}

static int rig_reset_assert(struct reset_controller_dev *reset, unsigned long id)
{
	struct rig_receiver *receiver = dev_get_drvdata(reset->dev);

	memset(receiver->block.registers, 0, resource_size(&receiver->block.span));

	return 0;
}

static int rig_reset_deassert(struct reset_controller_dev *reset, unsigned long id)
{
	return 0;
}

static const struct reset_control_ops rig_reset_ops = {
	.assert = rig_reset_assert,
	.deassert = rig_reset_deassert,
};

static int rig_add_reset(struct device *dev)
{
	struct reset_controller_dev *reset;

	if (!device_property_present(dev, "#reset-cells"))
		return 0;

	reset = devm_kzalloc(dev, sizeof(*reset), GFP_KERNEL);
	if (!reset)
		return -ENOMEM;

	reset->ops = &rig_reset_ops;
	reset->owner = THIS_MODULE;
	reset->dev = dev;
	reset->of_node = dev->of_node;
	reset->nr_resets = 1;

	return devm_reset_controller_register(dev, reset);
}

static ssize_t settings_show(struct device *dev, struct device_attribute *attr, char *text)
{
	const struct rig_receiver *receiver = dev_get_drvdata(dev);
	struct rig_settings settings = receiver->model->settings(receiver);
	int length;

	if (!settings.enabled)
		return sysfs_emit(text, "off\n");

	length = sysfs_emit(text, "lanes=%u", settings.lanes);
	if (settings.data_id)
		length += sysfs_emit_at(text, length, " id=%#x", settings.data_id);
	if (settings.rate_field)
		length += sysfs_emit_at(text, length, " %s=%lu", settings.rate_field,
					settings.rate);

	return length + sysfs_emit_at(text, length, "\n");
}
static DEVICE_ATTR_RO(settings);

static struct attribute *rig_receiver_attrs[] = { &dev_attr_settings.attr, NULL };
ATTRIBUTE_GROUPS(rig_receiver);

static int rig_receiver_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	struct device_node *node __free(device_node) = of_parse_phandle(dev->of_node, "block", 0);
	const struct of_device_id *match = node ? of_match_node(rig_receiver_models, node) : NULL;
	const struct rig_model *model;
	struct rig_receiver *receiver;
	int ret;

	if (!match)
		return dev_err_probe(dev, -ENODEV, "block is no receiver that has a model\n");

	receiver = devm_kzalloc(dev, sizeof(*receiver), GFP_KERNEL);
	if (!receiver)
		return -ENOMEM;

	model = match->data;
	receiver->model = model;
	receiver->block.read = model->read;
	receiver->block.write = model->write;
	platform_set_drvdata(pdev, receiver);

	ret = serdes_sim_port_init(&receiver->port, dev) ?:
	      devm_rig_block_add(dev, &receiver->block, node, model->size);
	if (!ret && model->init)
		ret = model->init(dev, receiver, node);

	return ret ?: rig_add_dphy(dev, receiver) ?: rig_add_reset(dev);
}

static const struct of_device_id rig_receiver_of_match[] = {
	{ .compatible = "linux,serdes-rig-parallel" },
	{ .compatible = "linux,serdes-rig-receiver" },
	{ }
};

struct platform_driver rig_receiver_driver = {
	.probe = rig_receiver_probe,
	.driver = {
		.name = "serdes-rig-receiver",
		.of_match_table = rig_receiver_of_match,
		.dev_groups = rig_receiver_groups,
		.suppress_bind_attrs = true,
	},
};
