/* SPDX-License-Identifier: GPL-2.0 */
/* What bindgen reads for the kapi_v4l2 crate, and the prototypes for helpers.c. */

#ifndef SERDES_KAPI_V4L2_BINDINGS_H
#define SERDES_KAPI_V4L2_BINDINGS_H

#include <media/mipi-csi2.h>
#include <media/v4l2-async.h>
#include <media/v4l2-ctrls.h>
#include <media/v4l2-device.h>
#include <media/v4l2-event.h>
#include <media/v4l2-fwnode.h>
#include <media/v4l2-subdev.h>

/* bindgen does not evaluate a macro that uses another macro's arguments. */
enum {
	SERDES_V4L2_DEVICE_NOTIFY_EVENT = V4L2_DEVICE_NOTIFY_EVENT,
	SERDES_V4L2_MBUS_CSI2_NONCONTINUOUS_CLOCK = V4L2_MBUS_CSI2_NONCONTINUOUS_CLOCK,
	SERDES_V4L2_MBUS_MASTER = V4L2_MBUS_MASTER,
	SERDES_V4L2_MBUS_HSYNC_ACTIVE_HIGH = V4L2_MBUS_HSYNC_ACTIVE_HIGH,
	SERDES_V4L2_MBUS_HSYNC_ACTIVE_LOW = V4L2_MBUS_HSYNC_ACTIVE_LOW,
	SERDES_V4L2_MBUS_VSYNC_ACTIVE_HIGH = V4L2_MBUS_VSYNC_ACTIVE_HIGH,
	SERDES_V4L2_MBUS_VSYNC_ACTIVE_LOW = V4L2_MBUS_VSYNC_ACTIVE_LOW,
	SERDES_V4L2_MBUS_PCLK_SAMPLE_RISING = V4L2_MBUS_PCLK_SAMPLE_RISING,
	SERDES_V4L2_MBUS_PCLK_SAMPLE_FALLING = V4L2_MBUS_PCLK_SAMPLE_FALLING,
	SERDES_V4L2_MBUS_DATA_ACTIVE_HIGH = V4L2_MBUS_DATA_ACTIVE_HIGH,
	SERDES_V4L2_MBUS_DATA_ENABLE_HIGH = V4L2_MBUS_DATA_ENABLE_HIGH,
	SERDES_V4L2_MBUS_DATA_ENABLE_LOW = V4L2_MBUS_DATA_ENABLE_LOW,
};

#ifdef CONFIG_LOCKDEP
void serdes_mutex_set_class(struct mutex *mutex, struct lock_class_key *key);
#endif
int serdes_v4l2_ctrl_handler_init(struct v4l2_ctrl_handler *handler, unsigned int hint);
int serdes_v4l2_subdev_init_finalize(struct v4l2_subdev *sd);
void serdes_v4l2_subdev_notify(struct v4l2_subdev *sd, unsigned int notification, void *arg);
int serdes_v4l2_subdev_run(struct v4l2_subdev *sd, bool on);
void *serdes_video_get_drvdata(struct video_device *vdev);

#endif
