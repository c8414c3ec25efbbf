// SPDX-License-Identifier: GPL-2.0
/*
 * The camera receiver's video node. A frame is made only for a queued buffer.
 * With no signal the buffers wait, as they do on hardware.
 */

#include <media/v4l2-event.h>
#include <media/v4l2-ioctl.h>
#include <media/videobuf2-vmalloc.h>

#include "csi.h"

#define FRAME_INTERVAL	(HZ / 60)

struct sim_buffer {
	struct vb2_v4l2_buffer vb;
	struct list_head list;
};

/* Returns the pixel formats for a bus code in turn, and then 0. */
static u32 sim_capture_fourcc(struct sim_csi *csi, u32 code, u32 index)
{
	u32 pixel_bytes;

	return csi->input->fourcc(code, index, &pixel_bytes);
}

static void sim_capture_fill(struct sim_csi *csi, struct v4l2_pix_format *format, u32 width,
			     u32 height)
{
	u32 pixel_bytes = 0;
	u32 fourcc = csi->input->fourcc(csi->code, 0, &pixel_bytes);

	for (u32 i = 1, other; (other = sim_capture_fourcc(csi, csi->code, i)); i++) {
		if (other == format->pixelformat)
			fourcc = other;
	}

	*format = (struct v4l2_pix_format) {
		.pixelformat = fourcc,
		.width = width,
		.height = height,
		.bytesperline = width * pixel_bytes,
		.sizeimage = width * height * pixel_bytes,
		.field = V4L2_FIELD_NONE,
		.colorspace = V4L2_COLORSPACE_SRGB,
	};
}

/* Nothing scales or converts, so the format follows the subdevice's until buffers fix it. */
static void sim_capture_follow(struct sim_csi *csi)
{
	struct v4l2_mbus_framefmt bus;

	if (vb2_is_busy(&csi->queue) || serdes_sim_csi_format(csi, &bus))
		return;

	if (sim_capture_fourcc(csi, bus.code, 0))
		csi->code = bus.code;
	sim_capture_fill(csi, &csi->format, clamp(bus.width, 1, SERDES_SIM_MAX_SIZE),
			 clamp(bus.height, 1, SERDES_SIM_MAX_SIZE));
}

static void sim_capture_schedule(struct sim_csi *csi)
{
	guard(spinlock)(&csi->buffers_lock);
	if (!list_empty(&csi->buffers))
		queue_delayed_work(system_freezable_wq, &csi->frame, FRAME_INTERVAL);
}

static void sim_capture_frame(struct work_struct *work)
{
	struct sim_csi *csi = container_of(work, struct sim_csi, frame.work);
	struct sim_buffer *buffer;
	int ret;

	scoped_guard(spinlock, &csi->buffers_lock)
		buffer = list_first_entry_or_null(&csi->buffers, struct sim_buffer, list);
	if (!buffer)
		return;

	ret = csi->input->receive(csi, vb2_plane_vaddr(&buffer->vb.vb2_buf, 0));
	if (ret != -ENOLINK) {
		scoped_guard(spinlock, &csi->buffers_lock)
			list_del(&buffer->list);
		buffer->vb.field = V4L2_FIELD_NONE;
		buffer->vb.sequence = csi->sequence++;
		buffer->vb.vb2_buf.timestamp = ktime_get_ns();
		vb2_buffer_done(&buffer->vb.vb2_buf,
				ret ? VB2_BUF_STATE_ERROR : VB2_BUF_STATE_DONE);
	}

	sim_capture_schedule(csi);
}

static int sim_capture_setup(struct vb2_queue *queue, unsigned int *buffers, unsigned int *planes,
			     unsigned int sizes[], struct device *allocators[])
{
	struct sim_csi *csi = vb2_get_drv_priv(queue);

	sim_capture_follow(csi);
	if (*planes)
		return *planes == 1 && sizes[0] >= csi->format.sizeimage ? 0 : -EINVAL;

	*planes = 1;
	sizes[0] = csi->format.sizeimage;

	return 0;
}

static int sim_capture_prepare(struct vb2_buffer *vb)
{
	struct sim_csi *csi = vb2_get_drv_priv(vb->vb2_queue);

	if (vb2_plane_size(vb, 0) < csi->format.sizeimage || !vb2_plane_vaddr(vb, 0))
		return -EINVAL;

	vb2_set_plane_payload(vb, 0, csi->format.sizeimage);

	return 0;
}

static void sim_capture_queue(struct vb2_buffer *vb)
{
	struct sim_buffer *buffer = container_of(vb, struct sim_buffer, vb.vb2_buf);
	struct sim_csi *csi = vb2_get_drv_priv(vb->vb2_queue);

	scoped_guard(spinlock, &csi->buffers_lock)
		list_add_tail(&buffer->list, &csi->buffers);
	sim_capture_schedule(csi);
}

static void sim_capture_return(struct sim_csi *csi, enum vb2_buffer_state state)
{
	struct sim_buffer *buffer;

	guard(spinlock)(&csi->buffers_lock);
	list_for_each_entry(buffer, &csi->buffers, list)
		vb2_buffer_done(&buffer->vb.vb2_buf, state);
	INIT_LIST_HEAD(&csi->buffers);
}

static int sim_capture_start(struct vb2_queue *queue, unsigned int count)
{
	struct sim_csi *csi = vb2_get_drv_priv(queue);
	int ret = serdes_sim_csi_start(csi);

	if (ret) {
		sim_capture_return(csi, VB2_BUF_STATE_QUEUED);
		return ret;
	}

	csi->sequence = 0;
	enable_delayed_work(&csi->frame);
	sim_capture_schedule(csi);

	return 0;
}

static void sim_capture_stop(struct vb2_queue *queue)
{
	struct sim_csi *csi = vb2_get_drv_priv(queue);

	disable_delayed_work_sync(&csi->frame);
	serdes_sim_csi_stop(csi);
	sim_capture_return(csi, VB2_BUF_STATE_ERROR);
}

static const struct vb2_ops sim_capture_vb2_ops = {
	.queue_setup = sim_capture_setup,
	.buf_prepare = sim_capture_prepare,
	.buf_queue = sim_capture_queue,
	.start_streaming = sim_capture_start,
	.stop_streaming = sim_capture_stop,
};

static int sim_capture_querycap(struct file *file, void *priv, struct v4l2_capability *cap)
{
	strscpy(cap->driver, "serdes-sim-csi");
	strscpy(cap->card, "serdes-sim");

	return 0;
}

static int sim_capture_enum_fmt(struct file *file, void *priv, struct v4l2_fmtdesc *desc)
{
	struct sim_csi *csi = video_drvdata(file);

	sim_capture_follow(csi);
	desc->pixelformat = sim_capture_fourcc(csi, csi->code, desc->index);

	return desc->pixelformat ? 0 : -EINVAL;
}

static int sim_capture_g_fmt(struct file *file, void *priv, struct v4l2_format *format)
{
	struct sim_csi *csi = video_drvdata(file);

	sim_capture_follow(csi);
	format->fmt.pix = csi->format;

	return 0;
}

static int sim_capture_fit(struct sim_csi *csi, struct v4l2_pix_format *format, bool set)
{
	const struct v4l2_pix_format *size = csi->forwards ? format : &csi->format;
	int ret = csi->forwards ? serdes_sim_forward_format(csi, format, set) : 0;

	if (ret)
		return ret;

	sim_capture_follow(csi);
	sim_capture_fill(csi, format, size->width, size->height);

	return 0;
}

static int sim_capture_try_fmt(struct file *file, void *priv, struct v4l2_format *format)
{
	return sim_capture_fit(video_drvdata(file), &format->fmt.pix, false);
}

static int sim_capture_s_fmt(struct file *file, void *priv, struct v4l2_format *format)
{
	struct sim_csi *csi = video_drvdata(file);
	int ret = vb2_is_busy(&csi->queue) ? -EBUSY : sim_capture_fit(csi, &format->fmt.pix, true);

	if (!ret)
		csi->format = format->fmt.pix;

	return ret;
}

static int sim_capture_enum_input(struct file *file, void *priv, struct v4l2_input *input)
{
	struct sim_csi *csi = video_drvdata(file);
	struct v4l2_dv_timings_cap timings = {};

	if (input->index)
		return -EINVAL;

	input->type = V4L2_INPUT_TYPE_CAMERA;
	strscpy(input->name, csi->input->name);
	if (csi->forwards && !serdes_sim_forward_timings_cap(file, priv, &timings))
		input->capabilities = V4L2_IN_CAP_DV_TIMINGS;
	if (csi->source)
		v4l2_subdev_call(sim_csi_subdev(csi), video, g_input_status, &input->status);
	else
		input->status = V4L2_IN_ST_NO_POWER;

	return 0;
}

static int sim_capture_g_input(struct file *file, void *priv, unsigned int *index)
{
	*index = 0;

	return 0;
}

static int sim_capture_s_input(struct file *file, void *priv, unsigned int index)
{
	return index ? -EINVAL : 0;
}

static const struct v4l2_ioctl_ops sim_capture_ioctl_ops = {
	.vidioc_querycap = sim_capture_querycap,
	.vidioc_enum_fmt_vid_cap = sim_capture_enum_fmt,
	.vidioc_g_fmt_vid_cap = sim_capture_g_fmt,
	.vidioc_try_fmt_vid_cap = sim_capture_try_fmt,
	.vidioc_s_fmt_vid_cap = sim_capture_s_fmt,
	.vidioc_enum_input = sim_capture_enum_input,
	.vidioc_g_input = sim_capture_g_input,
	.vidioc_s_input = sim_capture_s_input,
	.vidioc_g_parm = serdes_sim_forward_g_parm,
	.vidioc_dv_timings_cap = serdes_sim_forward_timings_cap,
	.vidioc_enum_dv_timings = serdes_sim_forward_enum_timings,
	.vidioc_g_dv_timings = serdes_sim_forward_g_timings,
	.vidioc_query_dv_timings = serdes_sim_forward_query_timings,
	.vidioc_s_dv_timings = serdes_sim_forward_s_timings,
	.vidioc_reqbufs = vb2_ioctl_reqbufs,
	.vidioc_create_bufs = vb2_ioctl_create_bufs,
	.vidioc_remove_bufs = vb2_ioctl_remove_bufs,
	.vidioc_prepare_buf = vb2_ioctl_prepare_buf,
	.vidioc_querybuf = vb2_ioctl_querybuf,
	.vidioc_qbuf = vb2_ioctl_qbuf,
	.vidioc_dqbuf = vb2_ioctl_dqbuf,
	.vidioc_expbuf = vb2_ioctl_expbuf,
	.vidioc_streamon = vb2_ioctl_streamon,
	.vidioc_streamoff = vb2_ioctl_streamoff,
	.vidioc_subscribe_event = v4l2_src_change_event_subscribe,
	.vidioc_unsubscribe_event = v4l2_event_unsubscribe,
};

static const struct v4l2_file_operations sim_capture_fops = {
	.owner = THIS_MODULE,
	.open = v4l2_fh_open,
	.release = vb2_fop_release,
	.poll = vb2_fop_poll,
	.mmap = vb2_fop_mmap,
	.unlocked_ioctl = video_ioctl2,
};

static int sim_capture_validate(struct media_link *link)
{
	struct sim_csi *csi = container_of(link->sink, struct sim_csi, pad);
	struct v4l2_mbus_framefmt bus;
	int ret = serdes_sim_csi_format(csi, &bus);

	if (ret)
		return ret;

	if (sim_capture_fourcc(csi, bus.code, 0) != sim_capture_fourcc(csi, csi->code, 0) ||
	    bus.width != csi->format.width || bus.height != csi->format.height) {
		dev_info(csi->media.dev, "the link carries %ux%u, code %#x, not %ux%u, code %#x\n",
			 bus.width, bus.height, bus.code, csi->format.width, csi->format.height,
			 csi->code);
		return -EPIPE;
	}

	return 0;
}

static const struct media_entity_operations sim_capture_entity_ops = {
	.link_validate = sim_capture_validate,
};

int serdes_sim_capture_register(struct sim_csi *csi)
{
	struct video_device *video = &csi->video;
	struct vb2_queue *queue = &csi->queue;

	spin_lock_init(&csi->buffers_lock);
	INIT_LIST_HEAD(&csi->buffers);
	INIT_DELAYED_WORK(&csi->frame, sim_capture_frame);
	disable_delayed_work(&csi->frame);
	csi->code = MEDIA_BUS_FMT_RGB888_1X24;
	sim_capture_fill(csi, &csi->format, 1024, 768);

	queue->type = V4L2_BUF_TYPE_VIDEO_CAPTURE;
	queue->io_modes = VB2_MMAP | VB2_DMABUF;
	queue->timestamp_flags = V4L2_BUF_FLAG_TIMESTAMP_MONOTONIC;
	queue->buf_struct_size = sizeof(struct sim_buffer);
	queue->ops = &sim_capture_vb2_ops;
	queue->mem_ops = &vb2_vmalloc_memops;
	queue->drv_priv = csi;
	queue->lock = &csi->lock;
	queue->dev = csi->media.dev;

	strscpy(video->name, dev_name(csi->media.dev));
	video->device_caps = V4L2_CAP_VIDEO_CAPTURE | V4L2_CAP_STREAMING;
	video->v4l2_dev = &csi->v4l2;
	video->fops = &sim_capture_fops;
	video->ioctl_ops = &sim_capture_ioctl_ops;
	video->release = video_device_release_empty;
	video->queue = queue;
	video->lock = &csi->lock;
	video->entity.ops = &sim_capture_entity_ops;
	video_set_drvdata(video, csi);
	serdes_sim_forward_init(csi);
	csi->pad.flags = MEDIA_PAD_FL_SINK | MEDIA_PAD_FL_MUST_CONNECT;

	return vb2_queue_init(queue) ?: media_entity_pads_init(&video->entity, 1, &csi->pad) ?:
	       video_register_device(video, VFL_TYPE_VIDEO, -1);
}
