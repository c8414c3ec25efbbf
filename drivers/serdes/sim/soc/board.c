// SPDX-License-Identifier: GPL-2.0
/* The board's device, which owns the models and is the stand-ins' parent. */

#include <linux/debugfs.h>
#include <linux/module.h>
#include <linux/of.h>
#include <linux/of_platform.h>
#include <linux/property.h>
#include <linux/slab.h>

#include "soc.h"

static struct platform_driver board_driver;
static struct dentry *debugfs_root;

u64 serdes_sim_now(void)
{
	return ktime_to_us(ktime_get());
}

void serdes_sim_wake_at(struct serdes_sim_board *board, u64 time)
{
	hrtimer_start(&board->timer, us_to_ktime(time), HRTIMER_MODE_ABS);
}

void serdes_sim_set_levels(struct serdes_sim_board *board, u64 levels)
{
	u64 changed = atomic64_xchg(&board->levels, levels) ^ levels;

	blocking_notifier_call_chain(&board->edges, 0, &changed);
}

void serdes_sim_read_row(struct serdes_sim_board *board, u32 part, u32 y, u32 *row, u32 width)
{
	const struct serdes_sim_scanout *scanout = &board->scanout[part];

	guard(mutex)(&board->scanout_lock);
	if (y < scanout->height && width <= scanout->width)
		memcpy(row, scanout->pixels + y * scanout->pitch, width * sizeof(*row));
	else
		memset32(row, 0, width);
}

/* The board stays bound for as long as its children exist. */
struct serdes_sim_board *serdes_sim_board_of(struct device *child)
{
	if (child->parent->driver != &board_driver.driver)
		return dev_err_ptr_probe(child, -ENODEV, "not a child of the virtual board\n");

	return dev_get_drvdata(child->parent);
}

int serdes_sim_part_of(struct device *child)
{
	struct serdes_sim_board *board = serdes_sim_board_of(child);
	const char *name;

	if (IS_ERR(board))
		return PTR_ERR(board);

	for (u32 part = 0; (name = serdes_sim_name(board->models, part)); part++) {
		if (!strcmp(name, fwnode_get_name(dev_fwnode(child))))
			return part;
	}

	return dev_err_probe(child, -ENODEV, "added after the board had probed\n");
}

static void board_release(struct kref *ref)
{
	struct serdes_sim_board *board = container_of(ref, struct serdes_sim_board, ref);

	disable_work_sync(&board->tick);
	hrtimer_cancel(&board->timer);
	if (!IS_ERR(board->models))
		serdes_sim_free(board->models);
	serdes_sim_free_sources(board);
	mutex_destroy(&board->scanout_lock);
	kfree(board);
}

void serdes_sim_board_put(struct serdes_sim_board *board)
{
	kref_put(&board->ref, board_release);
}

static enum hrtimer_restart board_timer(struct hrtimer *timer)
{
	struct serdes_sim_board *board = container_of(timer, struct serdes_sim_board, timer);

	queue_work(system_highpri_wq, &board->tick);

	return HRTIMER_NORESTART;
}

static void board_tick(struct work_struct *work)
{
	serdes_sim_tick(container_of(work, struct serdes_sim_board, tick)->models);
}

static void board_put(void *board)
{
	serdes_sim_board_put(board);
}

static int board_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	struct serdes_sim_board *board;
	int ret;

	/* driver_override can bind any device. */
	if (!dev->of_node)
		return dev_err_probe(dev, -ENODEV, "no devicetree node describes the board\n");

	board = kzalloc_obj(*board);
	if (!board)
		return -ENOMEM;

	kref_init(&board->ref);
	hrtimer_setup(&board->timer, board_timer, CLOCK_MONOTONIC, HRTIMER_MODE_ABS);
	INIT_WORK(&board->tick, board_tick);
	BLOCKING_INIT_NOTIFIER_HEAD(&board->edges);
	mutex_init(&board->scanout_lock);
	platform_set_drvdata(pdev, board);

	board->models = serdes_sim_new(board, dev_fwnode(dev));
	ret = devm_add_action_or_reset(dev, board_put, board);
	if (ret)
		return ret;
	if (IS_ERR(board->models))
		return PTR_ERR(board->models);

	serdes_sim_tick(board->models);

	return serdes_sim_files_add(dev, debugfs_root) ?: devm_of_platform_populate(dev);
}

/* As the GPIO chip's parent, the board comes after every device that uses a line. */
static void board_shutdown(struct platform_device *pdev)
{
	struct serdes_sim_board *board = platform_get_drvdata(pdev);

	serdes_sim_shutdown(board->models);
}

static int board_suspend(struct device *dev)
{
	struct serdes_sim_board *board = dev_get_drvdata(dev);

	serdes_sim_suspend(board->models, true);

	return 0;
}

static int board_resume(struct device *dev)
{
	struct serdes_sim_board *board = dev_get_drvdata(dev);

	serdes_sim_suspend(board->models, false);

	return 0;
}

static DEFINE_NOIRQ_DEV_PM_OPS(board_pm_ops, board_suspend, board_resume);

static const struct of_device_id board_of_match[] = {
	{ .compatible = "linux,serdes-sim-board" },
	{ }
};
MODULE_DEVICE_TABLE(of, board_of_match);

static struct platform_driver board_driver = {
	.probe = board_probe,
	.shutdown = board_shutdown,
	.driver = {
		.name = "serdes-sim-board",
		.of_match_table = board_of_match,
		.pm = pm_sleep_ptr(&board_pm_ops),
	},
};

static struct platform_driver *const drivers[] = {
	&serdes_sim_gpio_driver,
#ifdef CONFIG_REGULATOR
	&serdes_sim_supply_driver,
#endif
	&serdes_sim_i2c_driver,
	&serdes_sim_display_driver,
	&serdes_sim_source_driver,
	&serdes_sim_csi_driver,
	&board_driver,
};

static int __init serdes_sim_init(void)
{
	int ret;

	debugfs_root = debugfs_create_dir("serdes-sim", NULL);
	ret = platform_register_drivers(drivers, ARRAY_SIZE(drivers));
	if (ret)
		debugfs_remove(debugfs_root);
	else
		serdes_sim_overlay_init(debugfs_root);

	return ret;
}
module_init(serdes_sim_init);

static void __exit serdes_sim_exit(void)
{
	serdes_sim_overlay_exit();
	platform_unregister_drivers(drivers, ARRAY_SIZE(drivers));
	debugfs_remove(debugfs_root);
}
module_exit(serdes_sim_exit);

MODULE_AUTHOR("The lvds-serdes project");
MODULE_DESCRIPTION("Virtual board for the LVDS serializer and deserializer drivers");
MODULE_LICENSE("GPL");
