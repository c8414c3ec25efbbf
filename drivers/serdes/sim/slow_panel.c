// SPDX-License-Identifier: GPL-2.0
/*
 * A panel driver that can be held while its panel is listed but its device is
 * not bound, as preemption can do to any. Bind it through driver_override.
 */

#include <linux/delay.h>
#include <linux/module.h>
#include <linux/platform_device.h>

#include <drm/drm_connector.h>
#include <drm/drm_panel.h>

static bool hold;
module_param(hold, bool, 0644);
MODULE_PARM_DESC(hold, "Stop at the end of a probe and at the start of a removal");

static bool held;
module_param(held, bool, 0444);
MODULE_PARM_DESC(held, "Whether it has stopped there");

static bool fail;
module_param(fail, bool, 0644);
MODULE_PARM_DESC(fail, "Fail the probe after listing the panel");

struct slow_panel {
	struct drm_panel panel;
};

static const struct drm_panel_funcs slow_panel_funcs;

static void slow_panel_wait(void)
{
	WRITE_ONCE(held, true);
	while (READ_ONCE(hold))
		msleep(20);
	WRITE_ONCE(held, false);
}

static int slow_panel_probe(struct platform_device *pdev)
{
	struct slow_panel *slow;

	slow = devm_drm_panel_alloc(&pdev->dev, struct slow_panel, panel, &slow_panel_funcs,
				    DRM_MODE_CONNECTOR_DPI);
	if (IS_ERR(slow))
		return PTR_ERR(slow);

	platform_set_drvdata(pdev, &slow->panel);
	drm_panel_add(&slow->panel);
	slow_panel_wait();
	if (READ_ONCE(fail)) {
		drm_panel_remove(&slow->panel);
		return -ENODEV;
	}

	return 0;
}

static void slow_panel_remove(struct platform_device *pdev)
{
	slow_panel_wait();
	drm_panel_remove(platform_get_drvdata(pdev));
}

static struct platform_driver slow_panel_driver = {
	.probe = slow_panel_probe,
	.remove = slow_panel_remove,
	.driver.name = "serdes-sim-slow-panel",
};
module_platform_driver(slow_panel_driver);

MODULE_DESCRIPTION("Virtual board's panel driver with a slow probe and removal");
MODULE_LICENSE("GPL");
