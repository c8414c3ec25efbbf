/* SPDX-License-Identifier: GPL-2.0 */
/* What the subdevices that run a camera share. */

#ifndef SERDES_SIM_SOURCE_H
#define SERDES_SIM_SOURCE_H

#include <media/v4l2-ctrls.h>
#include <media/v4l2-subdev.h>

#include "soc.h"

/*
 * Freed only with the board. The subdevice's node may be open when the device
 * unbinds, and the V4L2 core writes to a subdevice even after releasing it.
 */
struct sim_source {
	struct v4l2_subdev sd;
	struct media_pad pad;
	struct llist_node node;
	struct serdes_sim_board *board;
	u32 part;

	/* Only a sensor has these. */
	struct v4l2_ctrl_handler controls;
	struct v4l2_ctrl *pixel_rate;
};

static inline struct sim_source *sim_source_of(struct v4l2_subdev *sd)
{
	return container_of(sd, struct sim_source, sd);
}

int serdes_sim_source_enable(struct v4l2_subdev *sd, struct v4l2_subdev_state *state, u32 pad,
			     u64 streams);
int serdes_sim_source_disable(struct v4l2_subdev *sd, struct v4l2_subdev_state *state, u32 pad,
			      u64 streams);
void serdes_sim_source_unregistered(struct v4l2_subdev *sd);

/* Makes a source that has not been registered yet into a sensor. */
int serdes_sim_sensor_init(struct sim_source *source);

#endif
