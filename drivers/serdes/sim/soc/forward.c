// SPDX-License-Identifier: GPL-2.0
/*
 * What the CSI-2 receiver's video node passes on to the subdevice if it is told
 * to behave like tegra-video, which takes every source to have only a pad 0.
 */

#include <linux/module.h>

#include "csi.h"

static bool forward;
module_param(forward, bool, 0644);
MODULE_PARM_DESC(forward, "From the next probe, pass formats and timings on as Tegra does");

static const unsigned int sim_forward_ioctls[] = {
	VIDIOC_DV_TIMINGS_CAP, VIDIOC_ENUM_DV_TIMINGS, VIDIOC_G_DV_TIMINGS,
	VIDIOC_QUERY_DV_TIMINGS, VIDIOC_S_DV_TIMINGS, VIDIOC_G_PARM,
};

#define sim_forward(csi, op, ...) \
	v4l2_subdev_call(sim_forward_subdev(csi), pad, op, __VA_ARGS__)

static struct v4l2_subdev *sim_forward_subdev(struct sim_csi *csi)
{
	return csi->source ? sim_csi_subdev(csi) : NULL;
}

void serdes_sim_forward_init(struct sim_csi *csi)
{
	csi->forwards = READ_ONCE(forward);
	for (int i = 0; !csi->forwards && i < ARRAY_SIZE(sim_forward_ioctls); i++)
		v4l2_disable_ioctl(&csi->video, sim_forward_ioctls[i]);
}

/* The state has the subdevice's own mutex, if it has one, and nothing here takes that. */
static int sim_forward_try(struct sim_csi *csi, struct v4l2_subdev_format *request)
{
	struct v4l2_subdev_frame_size_enum size = {
		.which = V4L2_SUBDEV_FORMAT_TRY,
		.code = request->format.code,
	};
	static struct lock_class_key key;
	struct v4l2_subdev_state *state;
	int ret;

	state = __v4l2_subdev_state_alloc(sim_csi_subdev(csi), "sim_csi:state->lock", &key);
	if (IS_ERR(state))
		return PTR_ERR(state);

	request->which = V4L2_SUBDEV_FORMAT_TRY;
	ret = sim_forward(csi, enum_frame_size, state, &size) ?:
	      sim_forward(csi, set_fmt, state, request);
	__v4l2_subdev_state_free(state);

	return ret;
}

/* Tries a format's size on the subdevice, and if @set, sets it there with no state at all. */
int serdes_sim_forward_format(struct sim_csi *csi, struct v4l2_pix_format *format, bool set)
{
	struct v4l2_subdev_mbus_code_enum code = { .which = V4L2_SUBDEV_FORMAT_ACTIVE };
	struct v4l2_subdev_format request = {};
	int ret = sim_forward(csi, enum_mbus_code, NULL, &code);

	if (ret)
		return ret;

	v4l2_fill_mbus_format(&request.format, format, code.code);
	ret = sim_forward_try(csi, &request);
	if (!ret && set) {
		request.which = V4L2_SUBDEV_FORMAT_ACTIVE;
		ret = sim_forward(csi, set_fmt, NULL, &request) ?:
		      sim_forward(csi, get_fmt, NULL, &request);
	}
	format->width = request.format.width;
	format->height = request.format.height;

	return ret;
}

int serdes_sim_forward_g_parm(struct file *file, void *priv, struct v4l2_streamparm *parm)
{
	struct sim_csi *csi = video_drvdata(file);

	return csi->source ? v4l2_g_parm_cap(&csi->video, sim_csi_subdev(csi), parm) : -ENODEV;
}

int serdes_sim_forward_timings_cap(struct file *file, void *priv, struct v4l2_dv_timings_cap *cap)
{
	cap->pad = 0;

	return sim_forward(video_drvdata(file), dv_timings_cap, cap);
}

int serdes_sim_forward_enum_timings(struct file *file, void *priv,
				    struct v4l2_enum_dv_timings *timings)
{
	timings->pad = 0;

	return sim_forward(video_drvdata(file), enum_dv_timings, timings);
}

int serdes_sim_forward_g_timings(struct file *file, void *priv, struct v4l2_dv_timings *timings)
{
	return sim_forward(video_drvdata(file), g_dv_timings, 0, timings);
}

int serdes_sim_forward_query_timings(struct file *file, void *priv, struct v4l2_dv_timings *timings)
{
	return sim_forward(video_drvdata(file), query_dv_timings, 0, timings);
}

int serdes_sim_forward_s_timings(struct file *file, void *priv, struct v4l2_dv_timings *timings)
{
	return sim_forward(video_drvdata(file), s_dv_timings, 0, timings);
}
