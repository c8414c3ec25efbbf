// SPDX-License-Identifier: GPL-2.0
/*
 * stm32-dcmipp's dcmipp-common.c, with a lock class for each of the two subdevices
 * that it registers. They share one, so lockdep takes the validation of the link
 * between them for a deadlock, whatever the source, and then checks nothing more.
 */

#include <media/v4l2-subdev.h>

static int dcmipp_finalize(struct v4l2_subdev *sd, const char *name, struct lock_class_key *key)
{
	static struct lock_class_key input_key;
	bool is_input = sd->entity.function == MEDIA_ENT_F_VID_IF_BRIDGE;

	return __v4l2_subdev_init_finalize(sd, name, is_input ? &input_key : key);
}

#define __v4l2_subdev_init_finalize	dcmipp_finalize

#include "dcmipp-common.c"
