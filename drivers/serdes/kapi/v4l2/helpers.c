// SPDX-License-Identifier: GPL-2.0
/* Symbols for what is a macro or an inline function. */

#include "bindings.h"

#ifdef CONFIG_LOCKDEP
void serdes_mutex_set_class(struct mutex *mutex, struct lock_class_key *key)
{
	lockdep_set_class_and_name(mutex, key, mutex->dep_map.name);
}
#endif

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

/* Starts or stops @sd as the receivers that have no media device do. */
int serdes_v4l2_subdev_run(struct v4l2_subdev *sd, bool on)
{
	int ret;

	/* That helper follows the pointer to the media device. */
	if (!v4l2_subdev_has_op(sd, video, s_stream) ||
	    sd->ops->video->s_stream == v4l2_subdev_s_stream_helper)
		return -EOPNOTSUPP;
	if (sd->s_stream_enabled == on)
		return 0;

	ret = on ? v4l2_subdev_call(sd, core, s_power, 1) : 0;
	if (ret && ret != -ENOIOCTLCMD)
		return ret;

	ret = v4l2_subdev_call(sd, video, s_stream, on);
	if (ret || !on)
		v4l2_subdev_call(sd, core, s_power, 0);

	return ret;
}

void *serdes_video_get_drvdata(struct video_device *vdev)
{
	return video_get_drvdata(vdev);
}
