// SPDX-License-Identifier: GPL-2.0
/*
 * Stands in for the rest of MediaTek's DRM driver, in one module with the
 * kernel's mtk_dpi.c: a component master with a plane and a CRTC. It gives the
 * framebuffer to the rig through its own node's syscon.
 */

#include <linux/component.h>
#include <linux/mfd/syscon.h>
#include <linux/module.h>
#include <linux/of_platform.h>
#include <linux/platform_device.h>
#include <linux/regmap.h>
#include <linux/soc/mediatek/mtk-mmsys.h>

#include <drm/drm_atomic.h>
#include <drm/drm_atomic_helper.h>
#include <drm/drm_drv.h>
#include <drm/drm_fb_dma_helper.h>
#include <drm/drm_fourcc.h>
#include <drm/drm_framebuffer.h>
#include <drm/drm_gem_dma_helper.h>
#include <drm/drm_gem_framebuffer_helper.h>
#include <drm/drm_probe_helper.h>

#include "mtk_disp_drv.h"
#include "mtk_drm_drv.h"

#define MMSYS_ADDRESS	0x0
#define MMSYS_PITCH	0x4
#define MAX_SIZE	4096

/* Kernels differ in their name for a commit. */
#define any_commit	typeof(*((struct drm_crtc_state *)NULL)->state)

struct mmsys {
	struct drm_device drm;
	struct drm_plane plane;
	struct drm_crtc crtc;
	struct mtk_drm_private shared;
	struct regmap *registers;
	struct device *dpi;
};

static struct mmsys *mmsys_of(struct drm_device *drm)
{
	return container_of(drm, struct mmsys, drm);
}

int mtk_find_possible_crtcs(struct drm_device *drm, struct device *dev)
{
	return drm_crtc_mask(&mmsys_of(drm)->crtc);
}

void mtk_mmsys_ddp_dpi_fmt_config(struct device *dev, u32 val)
{
	WARN_ONCE(1, "the rig has no model of an SoC that sets DDR up in its MMSYS\n");
}

static void mmsys_plane_update(struct drm_plane *plane, any_commit *commit)
{
	struct drm_plane_state *state = drm_atomic_get_new_plane_state(commit, plane);
	struct regmap *registers = mmsys_of(plane->dev)->registers;
	struct drm_framebuffer *fb = state->fb;

	regmap_write(registers, MMSYS_PITCH, fb ? fb->pitches[0] : 0);
	regmap_write(registers, MMSYS_ADDRESS, fb ? drm_fb_dma_get_gem_addr(fb, state, 0) : 0);
}

static const struct drm_plane_helper_funcs mmsys_plane_helper_funcs = {
	.atomic_update = mmsys_plane_update,
};

static const struct drm_plane_funcs mmsys_plane_funcs = {
	.update_plane = drm_atomic_helper_update_plane,
	.disable_plane = drm_atomic_helper_disable_plane,
	.destroy = drm_plane_cleanup,
	.reset = drm_atomic_helper_plane_reset,
	.atomic_duplicate_state = drm_atomic_helper_plane_duplicate_state,
	.atomic_destroy_state = drm_atomic_helper_plane_destroy_state,
};

static int mmsys_crtc_check(struct drm_crtc *crtc, any_commit *commit)
{
	struct drm_crtc_state *state = drm_atomic_get_new_crtc_state(commit, crtc);

	return state->enable ? drm_atomic_helper_check_crtc_primary_plane(state) : 0;
}

static void mmsys_crtc_enable(struct drm_crtc *crtc, any_commit *commit)
{
	mtk_dpi_start(mmsys_of(crtc->dev)->dpi);
}

static void mmsys_crtc_disable(struct drm_crtc *crtc, any_commit *commit)
{
	mtk_dpi_stop(mmsys_of(crtc->dev)->dpi);
}

static const struct drm_crtc_helper_funcs mmsys_crtc_helper_funcs = {
	.atomic_check = mmsys_crtc_check,
	.atomic_enable = mmsys_crtc_enable,
	.atomic_disable = mmsys_crtc_disable,
};

static const struct drm_crtc_funcs mmsys_crtc_funcs = {
	.set_config = drm_atomic_helper_set_config,
	.page_flip = drm_atomic_helper_page_flip,
	.destroy = drm_crtc_cleanup,
	.reset = drm_atomic_helper_crtc_reset,
	.atomic_duplicate_state = drm_atomic_helper_crtc_duplicate_state,
	.atomic_destroy_state = drm_atomic_helper_crtc_destroy_state,
};

static const struct drm_mode_config_funcs mmsys_mode_config_funcs = {
	.fb_create = drm_gem_fb_create,
	.atomic_check = drm_atomic_helper_check,
	.atomic_commit = drm_atomic_helper_commit,
};

DEFINE_DRM_GEM_DMA_FOPS(mmsys_fops);

static const struct drm_driver mmsys_drm_driver = {
	.driver_features = DRIVER_MODESET | DRIVER_ATOMIC | DRIVER_GEM,
	.name = "serdes-rig-mmsys",
	.desc = "The rig's CRTC for mtk_dpi",
	.major = 1,
	.fops = &mmsys_fops,
	DRM_GEM_DMA_DRIVER_OPS,
};

static int mmsys_bind(struct device *dev)
{
	static const u32 format = DRM_FORMAT_XRGB8888;
	struct device_node *node __free(device_node) = of_parse_phandle(dev->of_node, "dpi", 0);
	struct mmsys *mmsys = devm_drm_dev_alloc(dev, &mmsys_drm_driver, struct mmsys, drm);
	struct drm_device *drm;
	int ret;

	if (IS_ERR(mmsys))
		return PTR_ERR(mmsys);

	mmsys->registers = syscon_node_to_regmap(dev->of_node);
	if (IS_ERR(mmsys->registers))
		return PTR_ERR(mmsys->registers);

	/* It is a component, so it is there. Neither it nor this device ever leaves. */
	mmsys->dpi = &of_find_device_by_node(node)->dev;
	drm = &mmsys->drm;
	drm->dev_private = &mmsys->shared;

	ret = drmm_mode_config_init(drm) ?:
	      drm_universal_plane_init(drm, &mmsys->plane, 0, &mmsys_plane_funcs, &format, 1, NULL,
				       DRM_PLANE_TYPE_PRIMARY, NULL) ?:
	      drm_crtc_init_with_planes(drm, &mmsys->crtc, &mmsys->plane, NULL, &mmsys_crtc_funcs,
					NULL) ?:
	      component_bind_all(dev, drm);
	if (ret)
		return ret;

	drm_plane_helper_add(&mmsys->plane, &mmsys_plane_helper_funcs);
	drm_crtc_helper_add(&mmsys->crtc, &mmsys_crtc_helper_funcs);
	drm->mode_config.funcs = &mmsys_mode_config_funcs;
	drm->mode_config.max_width = MAX_SIZE;
	drm->mode_config.max_height = MAX_SIZE;
	drm_mode_config_reset(drm);
	drm_kms_helper_poll_init(drm);

	return drm_dev_register(drm, 0);
}

static void mmsys_unbind(struct device *dev)
{
	WARN_ONCE(1, "the rig's MMSYS cannot do without its DPI\n");
}

static const struct component_master_ops mmsys_master_ops = {
	.bind = mmsys_bind,
	.unbind = mmsys_unbind,
};

static int mmsys_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	struct device_node *node __free(device_node) = of_parse_phandle(dev->of_node, "dpi", 0);
	struct component_match *match = NULL;

	if (!node)
		return dev_err_probe(dev, -EINVAL, "dpi is missing\n");

	component_match_add(dev, &match, component_compare_of, node);

	return component_master_add_with_match(dev, &mmsys_master_ops, match);
}

static const struct of_device_id mmsys_of_match[] = {
	{ .compatible = "linux,serdes-rig-mmsys" },
	{ }
};

static struct platform_driver mmsys_driver = {
	.probe = mmsys_probe,
	.driver = {
		.name = "serdes-rig-mmsys",
		.of_match_table = mmsys_of_match,
		.suppress_bind_attrs = true,
	},
};

static struct platform_driver *const mmsys_drivers[] = { &mtk_dpi_driver, &mmsys_driver };

static int __init mmsys_init(void)
{
	return platform_register_drivers(mmsys_drivers, ARRAY_SIZE(mmsys_drivers));
}
module_init(mmsys_init);

MODULE_AUTHOR("The lvds-serdes project");
MODULE_DESCRIPTION("The kernel's mtk_dpi, behind a stand-in for its CRTC");
MODULE_LICENSE("GPL");
