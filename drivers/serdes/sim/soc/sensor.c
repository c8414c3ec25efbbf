// SPDX-License-Identifier: GPL-2.0
/*
 * The subdevice of a sensor with a parallel bus. Its format and frame interval
 * decide what its camera sends. A small picture is a window in a VGA raster.
 */

#include "formats.h"
#include "source.h"

#define WIDTH		640
#define HEIGHT		480
#define HBLANK		160
#define VBLANK		45
#define MAX_SIZE	2048
#define DEFAULT_RATE	60

/* At one clock a pixel, these lie on both sides of each part's limits. */
static const u32 sim_sensor_rates[] = { 5, 15, 30, 60, 90, 120, 180 };

static u32 sim_sensor_pixel_rate(struct v4l2_subdev_state *state)
{
	const struct v4l2_mbus_framefmt *format = v4l2_subdev_state_get_format(state, 0);

	return (max(format->width, WIDTH) + HBLANK) * (max(format->height, HEIGHT) + VBLANK) *
	       v4l2_subdev_state_get_interval(state, 0)->denominator;
}

static int sim_sensor_update(struct v4l2_subdev *sd, struct v4l2_subdev_state *state, u32 which)
{
	if (which != V4L2_SUBDEV_FORMAT_ACTIVE)
		return 0;

	return __v4l2_ctrl_s_ctrl_int64(sim_source_of(sd)->pixel_rate,
					sim_sensor_pixel_rate(state));
}

static void sim_sensor_fill(struct v4l2_mbus_framefmt *format, u32 code, u32 width, u32 height)
{
	*format = (struct v4l2_mbus_framefmt) {
		.code = serdes_sim_format_of(code) ? code : MEDIA_BUS_FMT_Y8_1X8,
		.width = clamp(width, 2, MAX_SIZE) & ~1,
		.height = clamp(height, 2, MAX_SIZE) & ~1,
		.field = V4L2_FIELD_NONE,
		.colorspace = V4L2_COLORSPACE_SRGB,
	};
}

static int sim_sensor_init_state(struct v4l2_subdev *sd, struct v4l2_subdev_state *state)
{
	sim_sensor_fill(v4l2_subdev_state_get_format(state, 0), 0, WIDTH, HEIGHT);
	*v4l2_subdev_state_get_interval(state, 0) = (struct v4l2_fract) { 1, DEFAULT_RATE };

	return 0;
}

static int sim_sensor_enum_code(struct v4l2_subdev *sd, struct v4l2_subdev_state *state,
				struct v4l2_subdev_mbus_code_enum *code)
{
	const struct serdes_sim_format *format = serdes_sim_format_at(code->index);

	if (!format)
		return -EINVAL;

	code->code = format->code;

	return 0;
}

static int sim_sensor_enum_size(struct v4l2_subdev *sd, struct v4l2_subdev_state *state,
				struct v4l2_subdev_frame_size_enum *size)
{
	if (size->index || !serdes_sim_format_of(size->code))
		return -EINVAL;

	size->min_width = 2;
	size->min_height = 2;
	size->max_width = MAX_SIZE;
	size->max_height = MAX_SIZE;

	return 0;
}

static int sim_sensor_enum_interval(struct v4l2_subdev *sd, struct v4l2_subdev_state *state,
				    struct v4l2_subdev_frame_interval_enum *entry)
{
	if (entry->index >= ARRAY_SIZE(sim_sensor_rates) || !serdes_sim_format_of(entry->code) ||
	    !in_range(entry->width, 2, MAX_SIZE - 1) || !in_range(entry->height, 2, MAX_SIZE - 1))
		return -EINVAL;

	entry->interval = (struct v4l2_fract) { 1, sim_sensor_rates[entry->index] };

	return 0;
}

static int sim_sensor_set_fmt(struct v4l2_subdev *sd, struct v4l2_subdev_state *state,
			      struct v4l2_subdev_format *request)
{
	struct v4l2_mbus_framefmt *format = &request->format;

	if (request->which == V4L2_SUBDEV_FORMAT_ACTIVE && v4l2_subdev_is_streaming(sd))
		return -EBUSY;

	sim_sensor_fill(format, format->code, format->width, format->height);
	*v4l2_subdev_state_get_format(state, 0) = *format;

	return sim_sensor_update(sd, state, request->which);
}

/* Takes the highest rate that is not above the one asked for. */
static int sim_sensor_set_interval(struct v4l2_subdev *sd, struct v4l2_subdev_state *state,
				   struct v4l2_subdev_frame_interval *request)
{
	struct v4l2_fract *interval = &request->interval;
	u32 asked = interval->numerator ? interval->denominator / interval->numerator : 0;
	u32 index = ARRAY_SIZE(sim_sensor_rates) - 1;

	if (request->which == V4L2_SUBDEV_FORMAT_ACTIVE && v4l2_subdev_is_streaming(sd))
		return -EBUSY;

	while (index && sim_sensor_rates[index] > (asked ?: DEFAULT_RATE))
		index--;
	*interval = (struct v4l2_fract) { 1, sim_sensor_rates[index] };
	*v4l2_subdev_state_get_interval(state, 0) = *interval;

	return sim_sensor_update(sd, state, request->which);
}

static int sim_sensor_enable(struct v4l2_subdev *sd, struct v4l2_subdev_state *state, u32 pad,
			     u64 streams)
{
	const struct v4l2_mbus_framefmt *active = v4l2_subdev_state_get_format(state, 0);
	const struct serdes_sim_format *format = serdes_sim_format_of(active->code);
	struct sim_source *source = sim_source_of(sd);
	struct serdes_sim_image image = {
		.pattern = format->pattern,
		.lines = format->lines,
		.width = active->width,
		.height = active->height,
		.clock_hz = sim_sensor_pixel_rate(state) * format->clocks,
	};

	serdes_sim_expose(source->board->models, source->part, &image);

	return serdes_sim_source_enable(sd, state, pad, streams);
}

/* For a receiver with no media device, under which the core's helper cannot work. */
static int sim_sensor_s_stream(struct v4l2_subdev *sd, int enable)
{
	struct v4l2_subdev_state *state = v4l2_subdev_lock_and_get_active_state(sd);
	int ret = enable ? sim_sensor_enable(sd, state, 0, BIT_ULL(0)) :
			   serdes_sim_source_disable(sd, state, 0, BIT_ULL(0));

	v4l2_subdev_unlock_state(state);

	return ret;
}

static const struct v4l2_subdev_video_ops sim_sensor_video_ops = {
	.s_stream = sim_sensor_s_stream,
};

static const struct v4l2_subdev_pad_ops sim_sensor_pad_ops = {
	.enum_mbus_code = sim_sensor_enum_code,
	.enum_frame_size = sim_sensor_enum_size,
	.enum_frame_interval = sim_sensor_enum_interval,
	.get_fmt = v4l2_subdev_get_fmt,
	.set_fmt = sim_sensor_set_fmt,
	.get_frame_interval = v4l2_subdev_get_frame_interval,
	.set_frame_interval = sim_sensor_set_interval,
	.enable_streams = sim_sensor_enable,
	.disable_streams = serdes_sim_source_disable,
};

static const struct v4l2_subdev_ops sim_sensor_ops = {
	.video = &sim_sensor_video_ops,
	.pad = &sim_sensor_pad_ops,
};

static const struct v4l2_subdev_internal_ops sim_sensor_internal_ops = {
	.init_state = sim_sensor_init_state,
	.unregistered = serdes_sim_source_unregistered,
};

int serdes_sim_sensor_init(struct sim_source *source)
{
	struct v4l2_ctrl_handler *controls = &source->controls;
	struct v4l2_subdev *sd = &source->sd;

	v4l2_ctrl_handler_init(controls, 1);
	source->pixel_rate = v4l2_ctrl_new_std(controls, NULL, V4L2_CID_PIXEL_RATE, 1, S32_MAX, 1,
					       (WIDTH + HBLANK) * (HEIGHT + VBLANK) * DEFAULT_RATE);

	sd->ops = &sim_sensor_ops;
	sd->internal_ops = &sim_sensor_internal_ops;
	sd->entity.function = MEDIA_ENT_F_CAM_SENSOR;
	sd->ctrl_handler = controls;
	sd->state_lock = controls->lock;

	return controls->error;
}
