// SPDX-License-Identifier: GPL-2.0
/* Symbols for what is a macro or an inline function in some configuration. */

#include "bindings.h"

const char *serdes_dev_name(const struct device *dev)
{
	return dev_name(dev) ?: "unnamed";
}

struct gpio_desc *serdes_gpiod_get_optional(struct device *dev, const char *name,
					    enum gpiod_flags flags)
{
	return gpiod_get_optional(dev, name, flags);
}

int serdes_gpiod_direction_output(struct gpio_desc *desc, int value)
{
	return gpiod_direction_output(desc, value);
}

void serdes_gpiod_put(struct gpio_desc *desc)
{
	gpiod_put(desc);
}

int serdes_gpiod_get_value_cansleep(const struct gpio_desc *desc)
{
	return gpiod_get_value_cansleep(desc);
}

int serdes_gpiod_set_value_cansleep(struct gpio_desc *desc, int value)
{
	return gpiod_set_value_cansleep(desc, value);
}

int serdes_gpiod_to_irq(const struct gpio_desc *desc)
{
	return gpiod_to_irq(desc);
}

#if IS_ENABLED(CONFIG_I2C)
bool serdes_i2c_check_functionality(struct i2c_adapter *adapter, u32 functions)
{
	return i2c_check_functionality(adapter, functions);
}
#endif

bool serdes_fwnode_device_is_compatible(const struct fwnode_handle *node, const char *compatible)
{
	return fwnode_device_is_compatible(node, compatible);
}

/* Only C can give a function an enum as its result in the way that CFI compares. */
static irqreturn_t serdes_irq_thread(int irq, void *monitor)
{
	serdes_monitor_interrupt(monitor);
	return IRQ_HANDLED;
}

int serdes_request_monitor_irq(unsigned int irq, unsigned long flags, const char *name,
			       void *monitor)
{
	return request_threaded_irq(irq, NULL, serdes_irq_thread, flags, name, monitor);
}

/* A property that is removed from a node is freed only with the node, so the walk needs no lock. */
const char *serdes_fwnode_property_name(const struct fwnode_handle *node, unsigned int index)
{
	struct property *property;

	if (!is_of_node(node))
		return NULL;

	for_each_property_of_node(to_of_node(node), property)
		if (!index--)
			return property->name;

	return NULL;
}

/* fwnode_property_read_string() would go on to a secondary node, which the caller does not hold. */
const char *serdes_fwnode_string(const struct fwnode_handle *node, const char *name)
{
	const char *value;

	if (is_software_node(node) || !fwnode_has_op(node, property_read_string_array) ||
	    node->ops->property_read_string_array(node, name, &value, 1) != 1)
		return NULL;

	return value;
}

/* For a remote that is not registered, a software node gives an offset from NULL. */
struct fwnode_handle *serdes_fwnode_remote_endpoint(const struct fwnode_handle *endpoint)
{
	struct fwnode_handle *remote = fwnode_graph_get_remote_endpoint(endpoint);

	return (unsigned long)remote < PAGE_SIZE ? NULL : remote;
}

int serdes_regulator_register_notifier(struct regulator *regulator, struct notifier_block *block)
{
	return regulator_register_notifier(regulator, block);
}

int serdes_regulator_unregister_notifier(struct regulator *regulator, struct notifier_block *block)
{
	return regulator_unregister_notifier(regulator, block);
}

void serdes_init_delayed_work(struct delayed_work *work, work_func_t func)
{
	INIT_DELAYED_WORK(work, func);
}

void serdes_queue_freezable_work(struct delayed_work *work, unsigned int delay_ms)
{
	queue_delayed_work(system_freezable_wq, work, msecs_to_jiffies(delay_ms));
}

void serdes_mod_freezable_work(struct delayed_work *work, unsigned int delay_ms)
{
	mod_delayed_work(system_freezable_wq, work, msecs_to_jiffies(delay_ms));
}

int serdes_pm_runtime_set_active(struct device *dev)
{
	return pm_runtime_set_active(dev);
}

int serdes_pm_runtime_set_suspended(struct device *dev)
{
	return pm_runtime_set_suspended(dev);
}

bool serdes_pm_runtime_status_suspended(struct device *dev)
{
	return pm_runtime_status_suspended(dev);
}

void serdes_pm_runtime_get_noresume(struct device *dev)
{
	pm_runtime_get_noresume(dev);
}

int serdes_pm_runtime_resume_and_get(struct device *dev)
{
	return pm_runtime_resume_and_get(dev);
}

int serdes_pm_runtime_put_autosuspend(struct device *dev)
{
	return pm_runtime_put_autosuspend(dev);
}

void serdes_pm_runtime_use_autosuspend(struct device *dev)
{
	pm_runtime_use_autosuspend(dev);
}

void serdes_pm_runtime_dont_use_autosuspend(struct device *dev)
{
	pm_runtime_dont_use_autosuspend(dev);
}

void serdes_pm_runtime_set_autosuspend_delay(struct device *dev, int delay_ms)
{
	pm_runtime_set_autosuspend_delay(dev, delay_ms);
}

void serdes_pm_runtime_enable(struct device *dev)
{
	pm_runtime_enable(dev);
}

void serdes_pm_runtime_disable(struct device *dev)
{
	pm_runtime_disable(dev);
}

int serdes_pm_runtime_force_suspend(struct device *dev)
{
	return pm_runtime_force_suspend(dev);
}

int serdes_pm_runtime_force_resume(struct device *dev)
{
	return pm_runtime_force_resume(dev);
}
