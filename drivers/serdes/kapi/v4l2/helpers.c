// SPDX-License-Identifier: GPL-2.0
/* Symbols for what is a macro or an inline function. */

#include "bindings.h"

int serdes_v4l2_ctrl_handler_init(struct v4l2_ctrl_handler *handler, unsigned int hint)
{
	return v4l2_ctrl_handler_init(handler, hint);
}

int serdes_v4l2_subdev_init_finalize(struct v4l2_subdev *sd)
{
	return v4l2_subdev_init_finalize(sd);
}

void serdes_v4l2_subdev_notify(struct v4l2_subdev *sd, unsigned int notification, void *arg)
{
	v4l2_subdev_notify(sd, notification, arg);
}

void *serdes_video_get_drvdata(struct video_device *vdev)
{
	return video_get_drvdata(vdev);
}
