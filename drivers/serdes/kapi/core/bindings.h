/* SPDX-License-Identifier: GPL-2.0 */
/* What bindgen reads for the kapi crate, and the prototypes for helpers.c. */

#ifndef SERDES_KAPI_BINDINGS_H
#define SERDES_KAPI_BINDINGS_H

#include <linux/gpio/consumer.h>
#include <linux/i2c.h>
#include <linux/interrupt.h>
#include <linux/of.h>
#include <linux/pm_runtime.h>
#include <linux/property.h>
#include <linux/regulator/consumer.h>
#include <linux/workqueue.h>

/* bindgen does not evaluate a macro that uses another macro's arguments. */
enum {
	SERDES_GRAPH_ANY_ENDPOINT = FWNODE_GRAPH_ENDPOINT_NEXT | FWNODE_GRAPH_DEVICE_DISABLED,
	SERDES_I2C_AQ_COMB = I2C_AQ_COMB,
	SERDES_I2C_AQ_NO_REP_START = I2C_AQ_NO_REP_START,
};

const char *serdes_dev_name(const struct device *dev);
struct gpio_desc *serdes_gpiod_get_optional(struct device *dev, const char *name,
					    enum gpiod_flags flags);
int serdes_gpiod_direction_output(struct gpio_desc *desc, int value);
void serdes_gpiod_put(struct gpio_desc *desc);
int serdes_gpiod_get_value_cansleep(const struct gpio_desc *desc);
int serdes_gpiod_set_value_cansleep(struct gpio_desc *desc, int value);
int serdes_gpiod_to_irq(const struct gpio_desc *desc);
bool serdes_i2c_check_functionality(struct i2c_adapter *adapter, u32 functions);
bool serdes_fwnode_device_is_compatible(const struct fwnode_handle *node, const char *compatible);
int serdes_request_monitor_irq(unsigned int irq, unsigned long flags, const char *name,
			       void *monitor);
const char *serdes_fwnode_property_name(const struct fwnode_handle *node, unsigned int index);
const char *serdes_fwnode_string(const struct fwnode_handle *node, const char *name);
struct fwnode_handle *serdes_fwnode_remote_endpoint(const struct fwnode_handle *endpoint);
int serdes_regulator_register_notifier(struct regulator *regulator, struct notifier_block *block);
int serdes_regulator_unregister_notifier(struct regulator *regulator, struct notifier_block *block);
void serdes_init_delayed_work(struct delayed_work *work, work_func_t func);
void serdes_queue_freezable_work(struct delayed_work *work, unsigned int delay_ms);
void serdes_mod_freezable_work(struct delayed_work *work, unsigned int delay_ms);
int serdes_pm_runtime_set_active(struct device *dev);
int serdes_pm_runtime_set_suspended(struct device *dev);
bool serdes_pm_runtime_status_suspended(struct device *dev);
void serdes_pm_runtime_get_noresume(struct device *dev);
int serdes_pm_runtime_resume_and_get(struct device *dev);
int serdes_pm_runtime_put_autosuspend(struct device *dev);
void serdes_pm_runtime_use_autosuspend(struct device *dev);
void serdes_pm_runtime_dont_use_autosuspend(struct device *dev);
void serdes_pm_runtime_set_autosuspend_delay(struct device *dev, int delay_ms);
void serdes_pm_runtime_enable(struct device *dev);
void serdes_pm_runtime_disable(struct device *dev);
int serdes_pm_runtime_force_suspend(struct device *dev);
int serdes_pm_runtime_force_resume(struct device *dev);

/* In monitor.rs. */
void serdes_monitor_interrupt(void *monitor);

#endif
