// SPDX-License-Identifier: GPL-2.0
/* A subdevice with one source pad, which starts and stops a camera. */

#include <linux/of.h>
#include <linux/slab.h>

#include <media/v4l2-async.h>
#include <media/v4l2-device.h>

#include "source.h"

static const u32 sim_source_codes[] = { MEDIA_BUS_FMT_RGB888_1X24, MEDIA_BUS_FMT_RGB666_1X18 };

static void sim_source_fill(struct v4l2_mbus_framefmt *format, u32 code, u32 width, u32 height)
{
	*format = (struct v4l2_mbus_framefmt) {
		.code = code == sim_source_codes[1] ? code : sim_source_codes[0],
		.width = clamp(width, 1, SERDES_SIM_MAX_SIZE),
		.height = clamp(height, 1, SERDES_SIM_MAX_SIZE),
		.field = V4L2_FIELD_NONE,
		.colorspace = V4L2_COLORSPACE_SRGB,
	};
}

static int sim_source_init_state(struct v4l2_subdev *sd, struct v4l2_subdev_state *state)
{
	sim_source_fill(v4l2_subdev_state_get_format(state, 0), sim_source_codes[0], 1024, 768);

	return 0;
}

static int sim_source_enum_code(struct v4l2_subdev *sd, struct v4l2_subdev_state *state,
				struct v4l2_subdev_mbus_code_enum *code)
{
	if (code->index >= ARRAY_SIZE(sim_source_codes))
		return -EINVAL;

	code->code = sim_source_codes[code->index];

	return 0;
}

static int sim_source_set_fmt(struct v4l2_subdev *sd, struct v4l2_subdev_state *state,
			      struct v4l2_subdev_format *request)
{
	struct v4l2_mbus_framefmt *format = &request->format;

	if (request->which == V4L2_SUBDEV_FORMAT_ACTIVE && v4l2_subdev_is_streaming(sd))
		return -EBUSY;

	sim_source_fill(format, format->code, format->width, format->height);
	*v4l2_subdev_state_get_format(state, 0) = *format;

	return 0;
}

int serdes_sim_source_enable(struct v4l2_subdev *sd, struct v4l2_subdev_state *state, u32 pad,
			     u64 streams)
{
	struct sim_source *source = sim_source_of(sd);

	return serdes_sim_run(source->board->models, source->part, true);
}

int serdes_sim_source_disable(struct v4l2_subdev *sd, struct v4l2_subdev_state *state, u32 pad,
			      u64 streams)
{
	struct sim_source *source = sim_source_of(sd);

	return serdes_sim_run(source->board->models, source->part, false);
}

static const struct v4l2_subdev_pad_ops sim_source_pad_ops = {
	.enum_mbus_code = sim_source_enum_code,
	.get_fmt = v4l2_subdev_get_fmt,
	.set_fmt = sim_source_set_fmt,
	.enable_streams = serdes_sim_source_enable,
	.disable_streams = serdes_sim_source_disable,
};

static const struct v4l2_subdev_ops sim_source_ops = {
	.pad = &sim_source_pad_ops,
};

void serdes_sim_source_unregistered(struct v4l2_subdev *sd)
{
	v4l2_subdev_notify(sd, SERDES_SIM_NOTIFY_SOURCE_GONE, NULL);
}

static const struct v4l2_subdev_internal_ops sim_source_internal_ops = {
	.init_state = sim_source_init_state,
	.unregistered = serdes_sim_source_unregistered,
};

static int sim_source_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	int part = serdes_sim_part_of(dev);
	struct sim_source *source;
	struct v4l2_subdev *sd;

	if (part < 0)
		return part;

	source = kzalloc_obj(*source);
	if (!source)
		return -ENOMEM;

	source->part = part;
	source->board = serdes_sim_board_of(dev);
	llist_add(&source->node, &source->board->sources);
	source->pad.flags = MEDIA_PAD_FL_SOURCE;
	platform_set_drvdata(pdev, source);

	sd = &source->sd;
	v4l2_subdev_init(sd, &sim_source_ops);
	sd->dev = dev;
	sd->internal_ops = &sim_source_internal_ops;
	sd->flags = V4L2_SUBDEV_FL_HAS_DEVNODE;
	sd->entity.function = MEDIA_ENT_F_VID_IF_BRIDGE;
	strscpy(sd->name, dev_name(dev));
	if (device_is_compatible(dev, "linux,serdes-sim-sensor")) {
		int ret = serdes_sim_sensor_init(source);

		if (ret)
			return ret;
	}

	return media_entity_pads_init(&sd->entity, 1, &source->pad) ?:
	       v4l2_subdev_init_finalize(sd) ?: v4l2_async_register_subdev(sd);
}

static void sim_source_remove(struct platform_device *pdev)
{
	struct sim_source *source = platform_get_drvdata(pdev);

	v4l2_async_unregister_subdev(&source->sd);
	serdes_sim_run(source->board->models, source->part, false);
}

void serdes_sim_free_sources(struct serdes_sim_board *board)
{
	struct sim_source *source, *next;

	llist_for_each_entry_safe(source, next, llist_del_all(&board->sources), node) {
		v4l2_subdev_cleanup(&source->sd);
		v4l2_ctrl_handler_free(source->sd.ctrl_handler);
		media_entity_cleanup(&source->sd.entity);
		kfree(source);
	}
}

static const struct of_device_id sim_source_of_match[] = {
	{ .compatible = "linux,serdes-sim-sensor" },
	{ .compatible = "linux,serdes-sim-source" },
	{ }
};

struct platform_driver serdes_sim_source_driver = {
	.probe = sim_source_probe,
	.remove = sim_source_remove,
	.driver = {
		.name = "serdes-sim-source",
		.of_match_table = sim_source_of_match,
	},
};
