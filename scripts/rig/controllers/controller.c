// SPDX-License-Identifier: GPL-2.0
/*
 * The device that joins a display controller's node to the parts of the virtual
 * board. It also gives the controller its clocks, its syscon and its frames.
 */

#include <linux/interrupt.h>
#include <linux/io.h>
#include <linux/mfd/syscon.h>
#include <linux/mm.h>
#include <linux/of_irq.h>
#include <linux/regmap.h>

#include "controller.h"

#define FRAME_JIFFIES	msecs_to_jiffies(16)
#define RESET_RATE	200000000

/* Acts on a change of a register or a clock. */
static void rig_respond(struct rig_controller *controller)
{
	const struct rig_controller_model *model = controller->model;
	bool interrupting = model->interrupts && model->interrupts(&controller->block);
	struct rig_output output;

	lockdep_assert_held(&controller->lock);

	/* It is compared with its padding. */
	memset(&output, 0, sizeof(output));
	if (controller->clocks[RIG_CLOCK_PIXEL].enabled) {
		output.video.clock_khz = rig_khz(controller, RIG_CLOCK_PIXEL);
		model->decode(controller, &output);
	}
	if (output.running && model->end_frame)
		timer_reduce(&controller->frame, jiffies + FRAME_JIFFIES);
	if (memcmp(&output, &controller->output, sizeof(output))) {
		memcpy(&controller->output, &output, sizeof(output));
		kthread_queue_work(controller->worker, &controller->publish);
	}

	if (interrupting && !controller->interrupting)
		WARN_ON_ONCE(irq_set_irqchip_state(controller->irq, IRQCHIP_STATE_PENDING, true));
	controller->interrupting = interrupting;
}

/* The board has no IOMMU, and QEMU has no caches. */
static void rig_publish(struct kthread_work *work)
{
	struct rig_controller *controller = container_of(work, struct rig_controller, publish);
	const void *pixels = NULL;
	struct rig_output output;
	phys_addr_t end;

	scoped_guard(raw_spinlock_irqsave, &controller->lock)
		output = controller->output;

	end = output.address + (phys_addr_t)output.pitch * output.video.height;
	if (output.pitch >= output.video.width * sizeof(u32) &&
	    pfn_valid(PHYS_PFN(output.address)) && pfn_valid(PHYS_PFN(end - 1)))
		pixels = phys_to_virt(output.address);

	serdes_sim_port_drive(&controller->port,
			      output.running && output.sending ? &output.video : NULL, pixels,
			      output.pitch);
}

static void rig_end_frame(struct timer_list *timer)
{
	struct rig_controller *controller = container_of(timer, struct rig_controller, frame);

	guard(raw_spinlock_irqsave)(&controller->lock);
	if (controller->output.running)
		controller->model->end_frame(&controller->block);
	rig_respond(controller);
}

static u32 rig_controller_write(struct rig_block *block, u32 offset, u32 value)
{
	struct rig_controller *controller = container_of(block, struct rig_controller, block);

	guard(raw_spinlock_irqsave)(&controller->lock);
	if (controller->model->write)
		controller->model->write(block, offset, value);
	else
		rig_set(block, offset, value);
	rig_respond(controller);

	return rig_get(block, offset);
}

static int rig_glue_read(void *controller, unsigned int offset, unsigned int *value)
{
	*value = rig_glue(controller, offset);

	return 0;
}

static int rig_glue_write(void *context, unsigned int offset, unsigned int value)
{
	struct rig_controller *controller = context;

	guard(raw_spinlock_irqsave)(&controller->lock);
	controller->glue[offset / sizeof(u32)] = value;
	rig_respond(controller);

	return 0;
}

static int rig_add_glue(struct device *dev, struct rig_controller *controller)
{
	static const struct regmap_config config = {
		.reg_bits = 32,
		.val_bits = 32,
		.reg_stride = sizeof(u32),
		.max_register = RIG_GLUE_SIZE - sizeof(u32),
		.reg_read = rig_glue_read,
		.reg_write = rig_glue_write,
	};
	struct device_node *node __free(device_node) = of_parse_phandle(dev->of_node, "glue", 0);
	struct regmap *regmap;

	if (!node)
		return 0;

	regmap = devm_regmap_init(dev, NULL, controller, &config);

	return PTR_ERR_OR_ZERO(regmap) ?: of_syscon_register_regmap(node, regmap);
}

static struct rig_clock *rig_clock_of(struct clk_hw *hw)
{
	return container_of(hw, struct rig_clock, hw);
}

static void rig_clock_switch(struct rig_clock *clock, bool enabled)
{
	guard(raw_spinlock_irqsave)(&clock->controller->lock);
	clock->enabled = enabled;
	rig_respond(clock->controller);
}

static int rig_clock_enable(struct clk_hw *hw)
{
	rig_clock_switch(rig_clock_of(hw), true);

	return 0;
}

static void rig_clock_disable(struct clk_hw *hw)
{
	rig_clock_switch(rig_clock_of(hw), false);
}

static unsigned long rig_clock_recalc_rate(struct clk_hw *hw, unsigned long parent_rate)
{
	return rig_clock_of(hw)->rate;
}

/* Any rate can be had. */
static int rig_clock_determine_rate(struct clk_hw *hw, struct clk_rate_request *request)
{
	return 0;
}

static int rig_clock_set_rate(struct clk_hw *hw, unsigned long rate, unsigned long parent_rate)
{
	struct rig_clock *clock = rig_clock_of(hw);

	guard(raw_spinlock_irqsave)(&clock->controller->lock);
	clock->rate = rate;
	rig_respond(clock->controller);

	return 0;
}

static const struct clk_ops rig_clock_ops = {
	.enable = rig_clock_enable,
	.disable = rig_clock_disable,
	.recalc_rate = rig_clock_recalc_rate,
	.determine_rate = rig_clock_determine_rate,
	.set_rate = rig_clock_set_rate,
};

static struct clk_hw *rig_clock_get(struct of_phandle_args *specifier, void *data)
{
	struct rig_controller *controller = data;

	if (specifier->args[0] >= RIG_CLOCKS)
		return ERR_PTR(-EINVAL);

	return &controller->clocks[specifier->args[0]].hw;
}

static int rig_add_clocks(struct device *dev, struct rig_controller *controller)
{
	for (int i = 0; i < RIG_CLOCKS; i++) {
		struct rig_clock *clock = &controller->clocks[i];
		char name[64];
		int ret;

		snprintf(name, sizeof(name), "%pOFn.%d", dev->of_node, i);
		clock->hw.init = CLK_HW_INIT_NO_PARENT(name, &rig_clock_ops, 0);
		clock->controller = controller;
		clock->rate = RESET_RATE;
		ret = devm_clk_hw_register(dev, &clock->hw);
		if (ret)
			return ret;
	}

	return devm_of_clk_add_hw_provider(dev, rig_clock_get, controller);
}

static void rig_stop(void *data)
{
	struct rig_controller *controller = data;

	timer_shutdown_sync(&controller->frame);
	kthread_destroy_worker(controller->worker);
}

/*
 * Drivers write registers in atomic context, and the board's models sleep. At a
 * real-time priority, the pins change before the driver takes its next step.
 */
static int rig_start(struct device *dev, struct rig_controller *controller)
{
	timer_setup(&controller->frame, rig_end_frame, 0);
	kthread_init_work(&controller->publish, rig_publish);
	controller->worker = kthread_run_worker(0, "%pOFn", dev->of_node);
	if (IS_ERR(controller->worker))
		return PTR_ERR(controller->worker);
	sched_set_fifo(controller->worker->task);

	return devm_add_action_or_reset(dev, rig_stop, controller);
}

/* No register tells when a modeset has ended, so a test says when to look for violations. */
static ssize_t judge_store(struct device *dev, struct device_attribute *attr, const char *text,
			   size_t size)
{
	const struct rig_controller *controller = dev_get_drvdata(dev);

	serdes_sim_port_judge(&controller->port);

	return size;
}
static DEVICE_ATTR_WO(judge);

static struct attribute *rig_controller_attrs[] = { &dev_attr_judge.attr, NULL };
ATTRIBUTE_GROUPS(rig_controller);

static const struct of_device_id rig_controller_models[] = {
	{ .compatible = "arm,pl111", .data = &rig_pl111 },
	{ .compatible = "fsl,imx28-lcdif", .data = &rig_mxsfb },
	{ .compatible = "fsl,imx8mp-lcdif", .data = &rig_imx8mp_lcdif },
	{ .compatible = "fsl,imx93-lcdif", .data = &rig_imx93_lcdif },
	{ .compatible = "mediatek,mt8173-dpi", .data = &rig_mt8173_dpi },
	{ .compatible = "mediatek,mt8183-dpi", .data = &rig_mt8183_dpi },
	{ .compatible = "st,stm32-ltdc", .data = &rig_ltdc },
	{ .compatible = "ti,am625-dss", .data = &rig_tidss },
	{ }
};

static int rig_controller_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	struct device_node *node __free(device_node) = of_parse_phandle(dev->of_node, "block", 0);
	const struct of_device_id *match = node ? of_match_node(rig_controller_models, node) : NULL;
	struct rig_controller *controller;
	int ret;

	if (!match)
		return dev_err_probe(dev, -ENODEV, "block is no controller that has a model\n");

	controller = devm_kzalloc(dev, sizeof(*controller), GFP_KERNEL);
	if (!controller)
		return -ENOMEM;

	controller->irq = of_irq_get(node, 0);
	if (controller->irq <= 0)
		return dev_err_probe(dev, controller->irq ?: -EINVAL, "%pOF has no interrupt\n",
				     node);

	raw_spin_lock_init(&controller->lock);
	controller->model = match->data;
	controller->lvds = device_property_present(dev, "lvds-pins");
	controller->block.write = rig_controller_write;
	platform_set_drvdata(pdev, controller);

	ret = serdes_sim_port_init(&controller->port, dev) ?: rig_start(dev, controller) ?:
	      devm_rig_block_add(dev, &controller->block, node, controller->model->size);
	if (ret)
		return ret;
	if (controller->model->reset)
		controller->model->reset(&controller->block);

	/* A syscon cannot be taken back, so it comes last. */
	return rig_add_clocks(dev, controller) ?: rig_add_glue(dev, controller);
}

static const struct of_device_id rig_controller_of_match[] = {
	{ .compatible = "linux,serdes-rig-controller" },
	{ }
};

struct platform_driver rig_controller_driver = {
	.probe = rig_controller_probe,
	.driver = {
		.name = "serdes-rig-controller",
		.of_match_table = rig_controller_of_match,
		.dev_groups = rig_controller_groups,
		.suppress_bind_attrs = true,
	},
};
