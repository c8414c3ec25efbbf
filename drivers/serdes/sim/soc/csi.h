/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The camera receiver: csi.c runs the subdevice, and capture.c the video node,
 * with forward.c. Its input is CSI-2, in dphy.c, or a bus, in parallel.c.
 */

#ifndef SERDES_SIM_CSI_H
#define SERDES_SIM_CSI_H

#include <media/media-device.h>
#include <media/v4l2-async.h>
#include <media/v4l2-dev.h>
#include <media/v4l2-device.h>
#include <media/videobuf2-v4l2.h>

#include "soc.h"

struct sim_csi;

struct sim_csi_input {
	const char *name;
	/* Gives the pixel formats for a bus code in turn, and then 0. */
	u32 (*fourcc)(u32 code, u32 index, u32 *pixel_bytes);
	/* Gets ready for the subdevice to start. If there is an off(), it undoes a success. */
	int (*on)(struct sim_csi *csi);
	void (*off)(struct sim_csi *csi);
	/* -ENOLINK means that no frame is coming; other errors, that this one is spoilt. */
	int (*receive)(struct sim_csi *csi, u8 *frame);
};

/* Freed with the last open video or subdevice node. */
struct sim_csi {
	struct v4l2_device v4l2;
	struct media_device media;
	struct v4l2_async_notifier notifier;
	/* The first endpoint's. The others are only waited for. */
	struct v4l2_async_connection *connection;
	const struct sim_csi_input *input;
	struct video_device video;
	struct media_pad pad;
	struct serdes_sim_board *board;
	u32 part;
	bool forwards;

	/* Serializes the video node's ioctls, and guards the fields down to the next lock. */
	struct mutex lock;
	struct vb2_queue queue;
	/* Both are constant while buffers exist. */
	struct v4l2_pix_format format;
	u32 code;
	/* The subdevice's source pad, while it is bound. */
	struct media_pad *source;
	bool complete;
	bool piped;
	bool asked_for_lp11;
	bool started;
	bool started_by_s_stream;
	bool restart;

	/* Guards the buffers. */
	spinlock_t buffers_lock;
	struct list_head buffers;
	/* Enabled only while streaming. It alone uses the sequence number then. */
	struct delayed_work frame;
	u32 sequence;
};

static inline struct v4l2_subdev *sim_csi_subdev(struct sim_csi *csi)
{
	return media_entity_to_v4l2_subdev(csi->source->entity);
}

extern const struct sim_csi_input serdes_sim_dphy_input;
extern const struct sim_csi_input serdes_sim_parallel_input;

void serdes_sim_forward_init(struct sim_csi *csi);
int serdes_sim_forward_format(struct sim_csi *csi, struct v4l2_pix_format *format, bool set);
int serdes_sim_forward_g_parm(struct file *file, void *priv, struct v4l2_streamparm *parm);
int serdes_sim_forward_timings_cap(struct file *file, void *priv, struct v4l2_dv_timings_cap *cap);
int serdes_sim_forward_enum_timings(struct file *file, void *priv,
				    struct v4l2_enum_dv_timings *timings);
int serdes_sim_forward_g_timings(struct file *file, void *priv, struct v4l2_dv_timings *timings);
int serdes_sim_forward_query_timings(struct file *file, void *priv,
				     struct v4l2_dv_timings *timings);
int serdes_sim_forward_s_timings(struct file *file, void *priv, struct v4l2_dv_timings *timings);

int serdes_sim_csi_format(struct sim_csi *csi, struct v4l2_mbus_framefmt *format);
int serdes_sim_csi_start(struct sim_csi *csi);
void serdes_sim_csi_stop(struct sim_csi *csi);
int serdes_sim_capture_register(struct sim_csi *csi);

#endif
