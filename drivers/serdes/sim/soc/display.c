// SPDX-License-Identifier: GPL-2.0
/*
 * The display controller: one plane, one CRTC and a parallel output into a
 * bridge chain. It has no vertical blank, so a page flip completes at once.
 */

#include <linux/media-bus-format.h>
#include <linux/module.h>
#include <linux/of.h>
#include <linux/of_graph.h>

#include <drm/clients/drm_client_setup.h>
#include <drm/drm_atomic.h>
#include <drm/drm_atomic_helper.h>
#include <drm/drm_bridge.h>
#include <drm/drm_bridge_connector.h>
#include <drm/drm_drv.h>
#include <drm/drm_fbdev_shmem.h>
#include <drm/drm_fourcc.h>
#include <drm/drm_framebuffer.h>
#include <drm/drm_gem_atomic_helper.h>
#include <drm/drm_gem_framebuffer_helper.h>
#include <drm/drm_gem_shmem_helper.h>
#include <drm/drm_managed.h>
#include <drm/drm_modeset_helper.h>
#include <drm/drm_print.h>
#include <drm/drm_probe_helper.h>

#include "soc.h"
#include "../../kapi/backports/drm.h"

static bool bridge_connector;
module_param(bridge_connector, bool, 0644);
MODULE_PARM_DESC(bridge_connector, "Attach bridges without DRM_BRIDGE_ATTACH_NO_CONNECTOR");

static bool manual_cleanup;
module_param(manual_cleanup, bool, 0644);
MODULE_PARM_DESC(manual_cleanup, "With bridge_connector, tear down as older controllers do");

static bool late_attach;
module_param(late_attach, bool, 0644);
MODULE_PARM_DESC(late_attach, "With bridge_connector, attach the chain after registering the card");

static bool no_shutdown;
module_param(no_shutdown, bool, 0644);
MODULE_PARM_DESC(no_shutdown, "Do not disable the chain when unbound");

static bool console;
module_param(console, bool, 0644);
MODULE_PARM_DESC(console, "Give the card a framebuffer console");

static bool dual_from_timings;
module_param(dual_from_timings, bool, 0644);
MODULE_PARM_DESC(dual_from_timings, "Without a bus-width, honour the bridge's dual_link");

static bool bus_from_timings;
module_param(bus_from_timings, bool, 0644);
MODULE_PARM_DESC(bus_from_timings, "Take the bus flags from the bridge's timings");

static bool bus_from_connector;
module_param(bus_from_connector, bool, 0644);
MODULE_PARM_DESC(bus_from_connector, "Take the bus format and flags from the connector");

/* Open cards, and unplugged ones that are not released yet. */
static atomic_t holders;

struct sim_display {
	struct drm_device drm;
	struct drm_plane plane;
	struct drm_crtc crtc;
	struct drm_encoder encoder;
	/* The encoder's chain holds the reference. */
	struct drm_bridge *bridge;
	struct serdes_sim_board *board;
	u32 part;
	/* From the endpoint; 24 makes DDR use two ports. */
	u32 bus_width;
	bool manual_cleanup;
	bool unplugged;
};

static struct sim_display *sim_display_of(struct drm_device *drm)
{
	return container_of(drm, struct sim_display, drm);
}

/* The mapping has to last while the buffer is on screen, not just for the commit. */
static int sim_plane_prepare_fb(struct drm_plane *plane, struct drm_plane_state *state)
{
	struct drm_shadow_plane_state *shadow = to_drm_shadow_plane_state(state);

	if (!state->fb)
		return 0;

	return drm_gem_plane_helper_prepare_fb(plane, state) ?:
	       drm_gem_fb_vmap(state->fb, shadow->map, shadow->data);
}

static void sim_plane_cleanup_fb(struct drm_plane *plane, struct drm_plane_state *state)
{
	if (state->fb)
		drm_gem_fb_vunmap(state->fb, to_drm_shadow_plane_state(state)->map);
}

static int sim_plane_check(struct drm_plane *plane, struct drm_atomic_commit *commit)
{
	struct drm_plane_state *state = drm_atomic_get_new_plane_state(commit, plane);
	struct drm_crtc_state *crtc_state = NULL;

	if (state->crtc)
		crtc_state = drm_atomic_get_new_crtc_state(commit, state->crtc);

	return drm_atomic_helper_check_plane_state(state, crtc_state, DRM_PLANE_NO_SCALING,
						   DRM_PLANE_NO_SCALING, false, true);
}

static void sim_plane_update(struct drm_plane *plane, struct drm_atomic_commit *commit)
{
	struct drm_plane_state *state = drm_atomic_get_new_plane_state(commit, plane);
	struct drm_shadow_plane_state *shadow = to_drm_shadow_plane_state(state);
	struct sim_display *display = sim_display_of(plane->dev);
	struct serdes_sim_scanout scanout = {};

	if (state->fb && state->visible && !shadow->data[0].is_iomem) {
		scanout.pitch = state->fb->pitches[0];
		scanout.pixels = shadow->data[0].vaddr + (state->src.y1 >> 16) * scanout.pitch +
				 (state->src.x1 >> 16) * sizeof(u32);
		scanout.width = drm_rect_width(&state->dst);
		scanout.height = drm_rect_height(&state->dst);
	}

	guard(mutex)(&display->board->scanout_lock);
	display->board->scanout[display->part] = scanout;
}

static const struct drm_plane_helper_funcs sim_plane_helper_funcs = {
	.prepare_fb = sim_plane_prepare_fb,
	.cleanup_fb = sim_plane_cleanup_fb,
	.atomic_check = sim_plane_check,
	.atomic_update = sim_plane_update,
};

static const struct drm_plane_funcs sim_plane_funcs = {
	.update_plane = drm_atomic_helper_update_plane,
	.disable_plane = drm_atomic_helper_disable_plane,
	.destroy = drm_plane_cleanup,
	DRM_GEM_SHADOW_PLANE_FUNCS,
};

/* Fills in the bus that the chain negotiated. */
static int sim_display_bus(struct sim_display *display, struct drm_atomic_commit *commit,
			   struct serdes_sim_video *video)
{
	struct drm_bridge_state *state = drm_atomic_get_new_bridge_state(commit, display->bridge);
	const struct drm_bridge_timings *timings = display->bridge->timings;
	bool dual = display->bus_width == 24;
	struct drm_connector *connector;
	struct drm_bus_cfg bus;

	if (!state)
		return -EINVAL;

	bus = state->input_bus_cfg;
	connector = drm_atomic_get_new_connector_for_encoder(commit, &display->encoder);
	if (connector && READ_ONCE(bus_from_connector)) {
		const struct drm_display_info *info = &connector->display_info;

		bus.format = info->num_bus_formats ? info->bus_formats[0] : MEDIA_BUS_FMT_FIXED;
		bus.flags = info->bus_flags;
	}
	if (timings && READ_ONCE(bus_from_timings))
		bus.flags = timings->input_bus_flags;
	if (timings && !display->bus_width && READ_ONCE(dual_from_timings))
		dual = timings->dual_link;

	switch (bus.format) {
	case MEDIA_BUS_FMT_RGB666_1X18:
		video->bus = SERDES_SIM_RGB666;
		break;
	case MEDIA_BUS_FMT_FIXED:
	case MEDIA_BUS_FMT_RGB888_1X24:
		video->bus = SERDES_SIM_RGB888;
		break;
	case MEDIA_BUS_FMT_RGB888_2X12_LE:
		video->bus = dual ? SERDES_SIM_DUAL_DDR : SERDES_SIM_DDR;
		break;
	default:
		drm_err_ratelimited(&display->drm, "cannot drive bus format %#x\n", bus.format);
		return -EINVAL;
	}

	video->valid_on_rising = bus.flags & DRM_BUS_FLAG_PIXDATA_SAMPLE_POSEDGE;
	video->de_low = bus.flags & DRM_BUS_FLAG_DE_LOW;
	video->setup_ps = timings ? timings->setup_time_ps : 0;
	video->hold_ps = timings ? timings->hold_time_ps : 0;

	return 0;
}

static int sim_encoder_check(struct drm_encoder *encoder, struct drm_crtc_state *crtc_state,
			     struct drm_connector_state *connector_state)
{
	struct serdes_sim_video video;

	return sim_display_bus(sim_display_of(encoder->dev), crtc_state->state, &video);
}

static const struct drm_encoder_helper_funcs sim_encoder_helper_funcs = {
	.atomic_check = sim_encoder_check,
};

static const struct drm_encoder_funcs sim_encoder_funcs = {
	.destroy = drm_encoder_cleanup,
};

static void sim_crtc_enable(struct drm_crtc *crtc, struct drm_atomic_commit *commit)
{
	struct drm_display_mode *mode = &drm_atomic_get_new_crtc_state(commit, crtc)->adjusted_mode;
	struct sim_display *display = sim_display_of(crtc->dev);
	struct serdes_sim_video video = {
		.clock_khz = mode->clock,
		.width = mode->hdisplay,
		.height = mode->vdisplay,
	};

	if (!sim_display_bus(display, commit, &video))
		serdes_sim_drive(display->board->models, display->part, &video);
}

static void sim_crtc_disable(struct drm_crtc *crtc, struct drm_atomic_commit *commit)
{
	struct sim_display *display = sim_display_of(crtc->dev);

	serdes_sim_drive(display->board->models, display->part, NULL);
}

static enum drm_mode_status sim_crtc_mode_valid(struct drm_crtc *crtc,
						const struct drm_display_mode *mode)
{
	return drm_mode_validate_size(mode, SERDES_SIM_MAX_SIZE, SERDES_SIM_MAX_SIZE);
}

/* Without this the output would stay on, blank, after its last client had gone. */
static int sim_crtc_check(struct drm_crtc *crtc, struct drm_atomic_commit *commit)
{
	struct drm_crtc_state *state = drm_atomic_get_new_crtc_state(commit, crtc);

	return state->enable ? drm_atomic_helper_check_crtc_primary_plane(state) : 0;
}

static const struct drm_crtc_helper_funcs sim_crtc_helper_funcs = {
	.atomic_check = sim_crtc_check,
	.mode_valid = sim_crtc_mode_valid,
	.atomic_enable = sim_crtc_enable,
	.atomic_disable = sim_crtc_disable,
};

static const struct drm_crtc_funcs sim_crtc_funcs = {
	.reset = drm_atomic_helper_crtc_reset,
	.destroy = drm_crtc_cleanup,
	.set_config = drm_atomic_helper_set_config,
	.page_flip = drm_atomic_helper_page_flip,
	.atomic_duplicate_state = drm_atomic_helper_crtc_duplicate_state,
	.atomic_destroy_state = drm_atomic_helper_crtc_destroy_state,
};

/* The helpers' usual order, with the models told where each modeset starts and ends. */
static void sim_commit_tail(struct drm_atomic_commit *commit)
{
	struct drm_device *drm = commit->dev;
	struct sim_display *display = sim_display_of(drm);
	struct serdes_sim_models *models = display->board->models;
	struct drm_crtc_state *old = drm_atomic_get_old_crtc_state(commit, &display->crtc);
	struct drm_crtc_state *new = drm_atomic_get_new_crtc_state(commit, &display->crtc);
	bool modeset = new && drm_atomic_crtc_needs_modeset(new);

	if (modeset && old->active)
		serdes_sim_report(models, display->part, SERDES_SIM_DISABLE_BEGIN);
	drm_atomic_helper_commit_modeset_disables(drm, commit);
	if (modeset && old->active)
		serdes_sim_report(models, display->part, SERDES_SIM_DISABLE_END);

	drm_atomic_helper_commit_planes(drm, commit, 0);

	if (modeset && new->active)
		serdes_sim_report(models, display->part, SERDES_SIM_ENABLE_BEGIN);
	drm_atomic_helper_commit_modeset_enables(drm, commit);
	if (modeset && new->active)
		serdes_sim_report(models, display->part, SERDES_SIM_ENABLE_END);

	drm_atomic_helper_fake_vblank(commit);
	drm_atomic_helper_commit_hw_done(commit);
	drm_atomic_helper_cleanup_planes(drm, commit);
}

static const struct drm_mode_config_helper_funcs sim_mode_config_helper_funcs = {
	.atomic_commit_tail = sim_commit_tail,
};

static const struct drm_mode_config_funcs sim_mode_config_funcs = {
	.fb_create = drm_gem_fb_create,
	.atomic_check = drm_atomic_helper_check,
	.atomic_commit = drm_atomic_helper_commit,
};

bool serdes_sim_display_is_held(void)
{
	return atomic_read(&holders);
}

static int sim_display_open(struct drm_device *drm, struct drm_file *file)
{
	atomic_inc(&holders);

	return 0;
}

static void sim_display_close(struct drm_device *drm, struct drm_file *file)
{
	atomic_dec(&holders);
}

/* This comes before the managed resources go, so it needs each connector's destroy callback. */
static void sim_display_release(struct drm_device *drm)
{
	if (sim_display_of(drm)->manual_cleanup) {
		disable_delayed_work_sync(&drm->mode_config.output_poll_work);
		drm_mode_config_cleanup(drm);
	}
}

DEFINE_DRM_GEM_FOPS(sim_display_fops);

static const struct drm_driver sim_drm_driver = {
	.driver_features = DRIVER_MODESET | DRIVER_ATOMIC | DRIVER_GEM,
	.name = "serdes-sim",
	.desc = "Virtual board's display controller",
	.major = 1,
	.fops = &sim_display_fops,
	.open = sim_display_open,
	.postclose = sim_display_close,
	.release = sim_display_release,
	DRM_GEM_SHMEM_DRIVER_OPS,
	DRM_FBDEV_SHMEM_DRIVER_OPS,
};

static int sim_display_init_pipe(struct sim_display *display)
{
	static const u32 formats[] = { DRM_FORMAT_XRGB8888 };
	struct drm_device *drm = &display->drm;
	int ret;

	ret = drmm_mode_config_init(drm);
	if (ret)
		return ret;

	drm->mode_config.max_width = SERDES_SIM_MAX_SIZE;
	drm->mode_config.max_height = SERDES_SIM_MAX_SIZE;
	drm->mode_config.preferred_depth = 24;
	drm->mode_config.funcs = &sim_mode_config_funcs;
	drm->mode_config.helper_private = &sim_mode_config_helper_funcs;

	ret = drm_universal_plane_init(drm, &display->plane, 0, &sim_plane_funcs, formats,
				       ARRAY_SIZE(formats), NULL, DRM_PLANE_TYPE_PRIMARY, NULL);
	if (ret)
		return ret;
	drm_plane_helper_add(&display->plane, &sim_plane_helper_funcs);

	ret = drm_crtc_init_with_planes(drm, &display->crtc, &display->plane, NULL,
					&sim_crtc_funcs, NULL);
	if (ret)
		return ret;
	drm_crtc_helper_add(&display->crtc, &sim_crtc_helper_funcs);

	ret = drm_encoder_init(drm, &display->encoder, &sim_encoder_funcs, DRM_MODE_ENCODER_DPI,
			       NULL);
	if (ret)
		return ret;
	drm_encoder_helper_add(&display->encoder, &sim_encoder_helper_funcs);
	display->encoder.possible_crtcs = drm_crtc_mask(&display->crtc);

	return 0;
}

static int sim_display_attach(struct sim_display *display, bool make_connector)
{
	struct drm_connector *connector;
	int ret;

	if (!make_connector)
		return drm_bridge_attach(&display->encoder, display->bridge, NULL, 0);

	ret = drm_bridge_attach(&display->encoder, display->bridge, NULL,
				DRM_BRIDGE_ATTACH_NO_CONNECTOR);
	if (ret)
		return ret;

	connector = drm_bridge_connector_init(&display->drm, &display->encoder);

	/* Only newer kernels' helper does this too. */
	return PTR_ERR_OR_ZERO(connector) ?:
	       drm_connector_attach_encoder(connector, &display->encoder);
}

static void sim_display_put_board(struct drm_device *drm, void *board)
{
	if (sim_display_of(drm)->unplugged)
		atomic_dec(&holders);
	serdes_sim_board_put(board);
}

static int sim_display_probe(struct platform_device *pdev)
{
	bool make_connector = !READ_ONCE(bridge_connector);
	bool late = !make_connector && READ_ONCE(late_attach);
	struct device *dev = &pdev->dev;
	int part = serdes_sim_part_of(dev);
	struct sim_display *display;
	int ret;

	if (part < 0)
		return part;

	struct device_node *endpoint __free(device_node) =
		of_graph_get_endpoint_by_regs(dev->of_node, 0, -1);
	struct device_node *remote __free(device_node) =
		of_graph_get_remote_node(dev->of_node, 0, -1);

	if (!remote)
		return dev_err_probe(dev, -ENODEV, "no bridge at the output\n");

	struct drm_bridge *bridge __free(drm_bridge_put) = of_drm_find_and_get_bridge(remote);

	if (!bridge)
		return dev_err_probe(dev, -EPROBE_DEFER, "no bridge at the output\n");

	display = devm_drm_dev_alloc(dev, &sim_drm_driver, struct sim_display, drm);
	if (IS_ERR(display))
		return PTR_ERR(display);

	display->bridge = bridge;
	display->part = part;
	display->board = serdes_sim_board_of(dev);
	of_property_read_u32(endpoint, "bus-width", &display->bus_width);
	platform_set_drvdata(pdev, &display->drm);

	kref_get(&display->board->ref);
	ret = drmm_add_action_or_reset(&display->drm, sim_display_put_board, display->board);
	if (ret)
		return ret;

	ret = sim_display_init_pipe(display);
	if (!ret && !late)
		ret = sim_display_attach(display, make_connector);
	if (ret)
		return dev_err_probe(dev, ret, "cannot set up the bridge chain\n");

	drm_mode_config_reset(&display->drm);
	drm_kms_helper_poll_init(&display->drm);
	display->manual_cleanup = !make_connector && READ_ONCE(manual_cleanup);

	ret = drm_dev_register(&display->drm, 0);
	if (!ret && late) {
		ret = sim_display_attach(display, false);
		if (ret)
			drm_dev_unregister(&display->drm);
	}
	if (ret) {
		drm_kms_helper_poll_fini(&display->drm);
		return ret;
	}

	if (READ_ONCE(console))
		drm_client_setup(&display->drm, NULL);

	return 0;
}

static void sim_display_shutdown(struct platform_device *pdev)
{
	drm_atomic_helper_shutdown(platform_get_drvdata(pdev));
}

static void sim_display_remove(struct platform_device *pdev)
{
	struct drm_device *drm = platform_get_drvdata(pdev);
	struct sim_display *display = sim_display_of(drm);

	display->unplugged = true;
	atomic_inc(&holders);
	if (!display->manual_cleanup)
		drm_kms_helper_poll_fini(drm);
	drm_dev_unplug(drm);
	if (!READ_ONCE(no_shutdown))
		drm_atomic_helper_shutdown(drm);
}

static int sim_display_suspend(struct device *dev)
{
	return drm_mode_config_helper_suspend(dev_get_drvdata(dev));
}

static int sim_display_resume(struct device *dev)
{
	return drm_mode_config_helper_resume(dev_get_drvdata(dev));
}

static DEFINE_SIMPLE_DEV_PM_OPS(sim_display_pm_ops, sim_display_suspend, sim_display_resume);

static const struct of_device_id sim_display_of_match[] = {
	{ .compatible = "linux,serdes-sim-display" },
	{ }
};

struct platform_driver serdes_sim_display_driver = {
	.probe = sim_display_probe,
	.remove = sim_display_remove,
	.shutdown = sim_display_shutdown,
	.driver = {
		.name = "serdes-sim-display",
		.of_match_table = sim_display_of_match,
		.pm = pm_sleep_ptr(&sim_display_pm_ops),
	},
};
