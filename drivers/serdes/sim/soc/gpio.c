// SPDX-License-Identifier: GPL-2.0
/*
 * The GPIO chip. Its interrupts behave like an SoC's: they are raised in hard
 * interrupt context, edges are latched, and a level fires until it is masked.
 */

#include <linux/gpio/driver.h>
#include <linux/irq.h>
#include <linux/irq_work.h>
#include <linux/of.h>
#include <linux/spinlock.h>

#include "soc.h"

#define IRQ_LINES	48

struct sim_gpio {
	struct gpio_chip chip;
	struct serdes_sim_board *board;
	struct notifier_block edges;
	struct irq_work raise;
	DECLARE_BITMAP(outputs, SERDES_SIM_LINES);

	/* Guards the rest. */
	raw_spinlock_t lock;
	u8 trigger[IRQ_LINES];
	u64 unmasked;
	u64 latched;
};

static int sim_gpio_get(struct gpio_chip *chip, unsigned int line)
{
	struct sim_gpio *gpio = gpiochip_get_data(chip);

	return serdes_sim_line(gpio->board->models, line, SERDES_SIM_READ);
}

static int sim_gpio_direct(struct gpio_chip *chip, unsigned int line,
			   enum serdes_sim_access access)
{
	struct sim_gpio *gpio = gpiochip_get_data(chip);
	int ret = serdes_sim_line(gpio->board->models, line, access);

	if (ret < 0)
		return ret;

	assign_bit(line, gpio->outputs, access != SERDES_SIM_RELEASE);

	return 0;
}

static int sim_gpio_input(struct gpio_chip *chip, unsigned int line)
{
	return sim_gpio_direct(chip, line, SERDES_SIM_RELEASE);
}

static int sim_gpio_output(struct gpio_chip *chip, unsigned int line, int value)
{
	return sim_gpio_direct(chip, line, value ? SERDES_SIM_DRIVE_HIGH : SERDES_SIM_DRIVE_LOW);
}

static int sim_gpio_get_direction(struct gpio_chip *chip, unsigned int line)
{
	struct sim_gpio *gpio = gpiochip_get_data(chip);

	return test_bit(line, gpio->outputs) ? GPIO_LINE_DIRECTION_OUT : GPIO_LINE_DIRECTION_IN;
}

static bool sim_gpio_is_high(struct sim_gpio *gpio, unsigned int line)
{
	return atomic64_read(&gpio->board->levels) & BIT_ULL(line);
}

static bool sim_gpio_is_pending(struct sim_gpio *gpio, unsigned int line)
{
	u8 level = sim_gpio_is_high(gpio, line) ? IRQ_TYPE_LEVEL_HIGH : IRQ_TYPE_LEVEL_LOW;

	guard(raw_spinlock_irqsave)(&gpio->lock);

	return (gpio->unmasked & BIT_ULL(line)) &&
	       ((gpio->latched & BIT_ULL(line)) || (gpio->trigger[line] & level));
}

static void sim_gpio_raise(struct irq_work *work)
{
	struct sim_gpio *gpio = container_of(work, struct sim_gpio, raise);
	u64 unmasked;

	scoped_guard(raw_spinlock_irqsave, &gpio->lock)
		unmasked = gpio->unmasked;

	for (unsigned int line = 0; line < IRQ_LINES; line++) {
		if ((unmasked & BIT_ULL(line)) && sim_gpio_is_pending(gpio, line))
			generic_handle_domain_irq(gpio->chip.irq.domain, line);
	}
}

static int sim_gpio_edges(struct notifier_block *block, unsigned long unused, void *data)
{
	struct sim_gpio *gpio = container_of(block, struct sim_gpio, edges);
	u64 changed = *(u64 *)data;

	guard(raw_spinlock_irqsave)(&gpio->lock);
	for (unsigned int line = 0; line < IRQ_LINES; line++) {
		if ((changed & BIT_ULL(line)) &&
		    (gpio->trigger[line] & (sim_gpio_is_high(gpio, line) ? IRQ_TYPE_EDGE_RISING :
									   IRQ_TYPE_EDGE_FALLING)))
			gpio->latched |= BIT_ULL(line);
	}
	if (changed & gpio->unmasked)
		irq_work_queue(&gpio->raise);

	return NOTIFY_OK;
}

static struct sim_gpio *sim_gpio_of(struct irq_data *data)
{
	return gpiochip_get_data(irq_data_get_irq_chip_data(data));
}

static void sim_gpio_ack(struct irq_data *data)
{
	struct sim_gpio *gpio = sim_gpio_of(data);

	guard(raw_spinlock_irqsave)(&gpio->lock);
	gpio->latched &= ~BIT_ULL(irqd_to_hwirq(data));
}

static void sim_gpio_mask(struct irq_data *data)
{
	struct sim_gpio *gpio = sim_gpio_of(data);

	scoped_guard(raw_spinlock_irqsave, &gpio->lock)
		gpio->unmasked &= ~BIT_ULL(irqd_to_hwirq(data));
	gpiochip_disable_irq(&gpio->chip, irqd_to_hwirq(data));
}

static void sim_gpio_unmask(struct irq_data *data)
{
	struct sim_gpio *gpio = sim_gpio_of(data);

	gpiochip_enable_irq(&gpio->chip, irqd_to_hwirq(data));
	scoped_guard(raw_spinlock_irqsave, &gpio->lock)
		gpio->unmasked |= BIT_ULL(irqd_to_hwirq(data));
	if (sim_gpio_is_pending(gpio, irqd_to_hwirq(data)))
		irq_work_queue(&gpio->raise);
}

static int sim_gpio_set_type(struct irq_data *data, unsigned int type)
{
	struct sim_gpio *gpio = sim_gpio_of(data);

	irq_set_handler_locked(data, type & IRQ_TYPE_LEVEL_MASK ? handle_level_irq :
								  handle_edge_irq);

	guard(raw_spinlock_irqsave)(&gpio->lock);
	gpio->trigger[irqd_to_hwirq(data)] = type;
	gpio->latched &= ~BIT_ULL(irqd_to_hwirq(data));

	return 0;
}

static const struct irq_chip sim_gpio_irq_chip = {
	.name = "serdes-sim",
	.irq_ack = sim_gpio_ack,
	.irq_mask = sim_gpio_mask,
	.irq_unmask = sim_gpio_unmask,
	.irq_set_type = sim_gpio_set_type,
	.flags = IRQCHIP_IMMUTABLE | IRQCHIP_SKIP_SET_WAKE,
	GPIOCHIP_IRQ_RESOURCE_HELPERS,
};

static void sim_gpio_irq_lines(struct gpio_chip *chip, unsigned long *valid, unsigned int lines)
{
	bitmap_clear(valid, IRQ_LINES, lines - IRQ_LINES);
}

static int sim_gpio_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	struct sim_gpio *gpio;
	int ret;

	gpio = devm_kzalloc(dev, sizeof(*gpio), GFP_KERNEL);
	if (!gpio)
		return -ENOMEM;

	gpio->board = serdes_sim_board_of(dev);
	if (IS_ERR(gpio->board))
		return PTR_ERR(gpio->board);

	raw_spin_lock_init(&gpio->lock);
	gpio->raise = IRQ_WORK_INIT_HARD(sim_gpio_raise);
	gpio->edges.notifier_call = sim_gpio_edges;
	gpio->chip = (struct gpio_chip) {
		.label = "serdes-sim",
		.parent = dev,
		.owner = THIS_MODULE,
		.base = -1,
		.ngpio = SERDES_SIM_LINES,
		.can_sleep = true,
		.get = sim_gpio_get,
		.set = sim_gpio_output,
		.get_direction = sim_gpio_get_direction,
		.direction_input = sim_gpio_input,
		.direction_output = sim_gpio_output,
		.irq.handler = handle_bad_irq,
		.irq.init_valid_mask = sim_gpio_irq_lines,
	};
	gpio_irq_chip_set_chip(&gpio->chip.irq, &sim_gpio_irq_chip);
	platform_set_drvdata(pdev, gpio);

	ret = devm_gpiochip_add_data(dev, &gpio->chip, gpio);
	if (ret)
		return ret;

	return blocking_notifier_chain_register(&gpio->board->edges, &gpio->edges);
}

static void sim_gpio_remove(struct platform_device *pdev)
{
	struct sim_gpio *gpio = platform_get_drvdata(pdev);

	blocking_notifier_chain_unregister(&gpio->board->edges, &gpio->edges);
	irq_work_sync(&gpio->raise);
}

static const struct of_device_id sim_gpio_of_match[] = {
	{ .compatible = "linux,serdes-sim-gpio" },
	{ }
};

struct platform_driver serdes_sim_gpio_driver = {
	.probe = sim_gpio_probe,
	.remove = sim_gpio_remove,
	.driver = {
		.name = "serdes-sim-gpio",
		.of_match_table = sim_gpio_of_match,
	},
};
