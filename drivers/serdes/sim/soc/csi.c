// SPDX-License-Identifier: GPL-2.0
/* The camera receiver's side towards the subdevice: binding, starting and stopping it. */

#include <linux/module.h>
#include <linux/of.h>
#include <linux/slab.h>

#include <media/v4l2-event.h>
#include <media/v4l2-mc.h>

#include "csi.h"

static bool s_stream;
module_param(s_stream, bool, 0644);
MODULE_PARM_DESC(s_stream, "Start the subdevice with s_stream, not enable_streams");

static bool restart_stream;
module_param(restart_stream, bool, 0644);
MODULE_PARM_DESC(restart_stream, "Stop the subdevice over a system suspend");

static bool keep_pipeline;
module_param(keep_pipeline, bool, 0644);
MODULE_PARM_DESC(keep_pipeline, "Leave the media pipeline running when the subdevice is unbound");

static bool no_media;
module_param(no_media, bool, 0644);
MODULE_PARM_DESC(no_media, "Have no media device, and so use s_stream");

static bool late_media;
module_param(late_media, bool, 0644);
MODULE_PARM_DESC(late_media, "Get the media device after the first subdevices are bound");

int serdes_sim_csi_format(struct sim_csi *csi, struct v4l2_mbus_framefmt *format)
{
	struct v4l2_subdev_format request = { .which = V4L2_SUBDEV_FORMAT_ACTIVE };
	int ret;

	if (!csi->source)
		return -ENODEV;

	request.pad = csi->source->index;
	ret = v4l2_subdev_call_state_active(sim_csi_subdev(csi), pad, get_fmt, &request);
	*format = request.format;

	return ret;
}

static void sim_csi_input_off(struct sim_csi *csi)
{
	if (csi->input->off)
		csi->input->off(csi);
}

static int sim_csi_enable_subdev(struct sim_csi *csi)
{
	struct v4l2_subdev *sd = sim_csi_subdev(csi);
	int ret;

	csi->started_by_s_stream = READ_ONCE(s_stream) || !csi->v4l2.mdev;
	if (csi->started_by_s_stream)
		ret = v4l2_subdev_call(sd, video, s_stream, 1);
	else
		ret = v4l2_subdev_enable_streams(sd, csi->source->index, BIT_ULL(0));
	if (ret)
		sim_csi_input_off(csi);

	return ret;
}

/* A subdevice may wake up at the PHY's first question, so that is a part of the start. */
static int sim_csi_start_subdev(struct sim_csi *csi)
{
	int ret;

	serdes_sim_report(csi->board->models, csi->part, SERDES_SIM_START_BEGIN);
	ret = csi->input->on(csi) ?: sim_csi_enable_subdev(csi);
	serdes_sim_report(csi->board->models, csi->part,
			  ret ? SERDES_SIM_START_FAILED : SERDES_SIM_START_END);
	csi->started = !ret;

	return ret;
}

static void sim_csi_stop_subdev(struct sim_csi *csi)
{
	int ret;

	if (!csi->started)
		return;

	csi->started = false;
	serdes_sim_report(csi->board->models, csi->part, SERDES_SIM_STOP_BEGIN);
	if (csi->started_by_s_stream)
		ret = v4l2_subdev_call(sim_csi_subdev(csi), video, s_stream, 0);
	else
		ret = v4l2_subdev_disable_streams(sim_csi_subdev(csi), csi->source->index,
						  BIT_ULL(0));
	sim_csi_input_off(csi);
	serdes_sim_report(csi->board->models, csi->part, SERDES_SIM_STOP_END);
	if (ret)
		dev_info(csi->media.dev, "the subdevice did not stop: %pe\n", ERR_PTR(ret));
}

static void sim_csi_stop_pipeline(struct sim_csi *csi)
{
	if (csi->piped && csi->v4l2.mdev)
		video_device_pipeline_stop(&csi->video);
	csi->piped = false;
}

int serdes_sim_csi_start(struct sim_csi *csi)
{
	int ret;

	if (!csi->complete)
		return -ENODEV;

	ret = csi->v4l2.mdev ? video_device_pipeline_alloc_start(&csi->video) : 0;
	if (ret)
		return ret;

	csi->piped = true;
	ret = sim_csi_start_subdev(csi);
	if (ret)
		sim_csi_stop_pipeline(csi);

	return ret;
}

void serdes_sim_csi_stop(struct sim_csi *csi)
{
	sim_csi_stop_subdev(csi);
	sim_csi_stop_pipeline(csi);
}

/* A running pipeline points to all its pads, so it has to end before one goes away. */
static void sim_csi_break(struct sim_csi *csi)
{
	csi->complete = false;
	if (csi->piped)
		vb2_queue_error(&csi->queue);
	sim_csi_stop_pipeline(csi);
}

static int sim_csi_bound(struct v4l2_async_notifier *notifier, struct v4l2_subdev *sd,
			 struct v4l2_async_connection *connection)
{
	struct sim_csi *csi = container_of(notifier, struct sim_csi, notifier);
	int pad, ret;

	if (connection != csi->connection)
		return 0;

	/* Only the receiver that it is registered with is sure to hear of its unbind. */
	if (sd->v4l2_dev != &csi->v4l2) {
		dev_err(csi->media.dev, "%s belongs to another receiver\n", sd->name);
		return 0;
	}

	pad = media_entity_get_fwnode_pad(&sd->entity, connection->match.fwnode,
					  MEDIA_PAD_FL_SOURCE);
	if (pad < 0)
		return pad;

	if (csi->v4l2.mdev) {
		ret = media_create_pad_link(&sd->entity, pad, &csi->video.entity, 0,
					    MEDIA_LNK_FL_ENABLED | MEDIA_LNK_FL_IMMUTABLE);
		if (ret)
			return ret;
	}

	guard(mutex)(&csi->lock);
	csi->source = &sd->entity.pads[pad];

	return 0;
}

static int sim_csi_complete(struct v4l2_async_notifier *notifier)
{
	struct sim_csi *csi = container_of(notifier, struct sim_csi, notifier);

	scoped_guard(mutex, &csi->lock)
		csi->complete = csi->source;

	/* With late_media, the subdevice may have been bound with nothing to link it in. */
	if (csi->complete && csi->v4l2.mdev && !csi->video.entity.num_links) {
		int ret = media_create_pad_link(csi->source->entity, csi->source->index,
						&csi->video.entity, 0,
						MEDIA_LNK_FL_ENABLED | MEDIA_LNK_FL_IMMUTABLE);

		if (ret)
			return ret;
	}

	return v4l2_device_register_subdev_nodes(&csi->v4l2);
}

static void sim_csi_unbind(struct v4l2_async_notifier *notifier, struct v4l2_subdev *sd,
			   struct v4l2_async_connection *connection)
{
	struct sim_csi *csi = container_of(notifier, struct sim_csi, notifier);

	guard(mutex)(&csi->lock);
	if (!csi->source || sim_csi_subdev(csi) != sd)
		return;

	sim_csi_stop_subdev(csi);
	csi->complete = false;
	if (!READ_ONCE(keep_pipeline))
		sim_csi_break(csi);
	csi->source = NULL;
}

static const struct v4l2_async_notifier_operations sim_csi_notifier_ops = {
	.bound = sim_csi_bound,
	.complete = sim_csi_complete,
	.unbind = sim_csi_unbind,
};

static void sim_csi_notify(struct v4l2_subdev *sd, unsigned int notification, void *arg)
{
	struct sim_csi *csi = container_of(sd->v4l2_dev, struct sim_csi, v4l2);

	if (notification == SERDES_SIM_NOTIFY_SOURCE_GONE) {
		guard(mutex)(&csi->lock);
		sim_csi_break(csi);
	} else if (notification == V4L2_DEVICE_NOTIFY_EVENT) {
		struct v4l2_event event = *(struct v4l2_event *)arg;

		/* The subdevice names a pad, the video node an input. */
		event.id = 0;
		if (event.type == V4L2_EVENT_SOURCE_CHANGE)
			v4l2_event_queue(&csi->video, &event);
	}
}

static void sim_csi_release(struct v4l2_device *v4l2)
{
	struct sim_csi *csi = container_of(v4l2, struct sim_csi, v4l2);

	media_device_cleanup(&csi->media);
	mutex_destroy(&csi->lock);
	serdes_sim_board_put(csi->board);
	kfree(csi);
}

static int sim_csi_register_notifier(struct sim_csi *csi, struct device *dev)
{
	struct v4l2_async_connection *connection = ERR_PTR(-ENOTCONN);
	struct fwnode_handle *endpoint;

	fwnode_graph_for_each_endpoint(dev_fwnode(dev), endpoint) {
		connection = v4l2_async_nf_add_fwnode_remote(&csi->notifier, endpoint,
							     struct v4l2_async_connection);
		if (IS_ERR(connection))
			break;
		csi->connection = csi->connection ?: connection;
	}
	fwnode_handle_put(endpoint);
	if (IS_ERR(connection))
		return dev_err_probe(dev, PTR_ERR(connection), "no subdevice at the input\n");

	return v4l2_async_nf_register(&csi->notifier);
}

static void sim_csi_remove(struct platform_device *pdev)
{
	struct sim_csi *csi = platform_get_drvdata(pdev);

	v4l2_async_nf_unregister(&csi->notifier);
	v4l2_async_nf_cleanup(&csi->notifier);
	vb2_video_unregister_device(&csi->video);
	media_device_unregister(&csi->media);
	v4l2_device_unregister(&csi->v4l2);
	v4l2_device_put(&csi->v4l2);
}

static int sim_csi_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	int part = serdes_sim_part_of(dev);
	struct sim_csi *csi;
	int ret;

	if (part < 0)
		return part;

	csi = kzalloc_obj(*csi);
	if (!csi)
		return -ENOMEM;

	platform_set_drvdata(pdev, csi);
	ret = v4l2_device_register(dev, &csi->v4l2);
	if (ret) {
		kfree(csi);
		return ret;
	}

	csi->part = part;
	csi->input = device_get_match_data(dev) ?: &serdes_sim_dphy_input;
	csi->board = serdes_sim_board_of(dev);
	kref_get(&csi->board->ref);
	mutex_init(&csi->lock);

	csi->media.dev = dev;
	strscpy(csi->media.model, "serdes-sim");
	media_device_init(&csi->media);
	csi->v4l2.mdev = READ_ONCE(no_media) ? NULL : &csi->media;
	csi->v4l2.notify = sim_csi_notify;
	csi->v4l2.release = sim_csi_release;
	v4l2_async_nf_init(&csi->notifier, &csi->v4l2);
	csi->notifier.ops = &sim_csi_notifier_ops;

	ret = serdes_sim_capture_register(csi);
	if (!ret && csi->v4l2.mdev)
		ret = media_device_register(&csi->media);
	if (!ret) {
		struct media_device *media = csi->v4l2.mdev;

		if (READ_ONCE(late_media))
			csi->v4l2.mdev = NULL;
		ret = sim_csi_register_notifier(csi, dev);
		csi->v4l2.mdev = media;
	}
	if (ret)
		sim_csi_remove(pdev);

	return ret;
}

/* Every device is awake during prepare and complete, so their order does not matter. */
static int sim_csi_prepare(struct device *dev)
{
	struct sim_csi *csi = dev_get_drvdata(dev);

	guard(mutex)(&csi->lock);
	csi->restart = csi->started && READ_ONCE(restart_stream);
	if (csi->restart)
		sim_csi_stop_subdev(csi);

	return 0;
}

static void sim_csi_resumed(struct device *dev)
{
	struct sim_csi *csi = dev_get_drvdata(dev);

	guard(mutex)(&csi->lock);
	if (csi->restart && csi->piped && csi->source && sim_csi_start_subdev(csi))
		vb2_queue_error(&csi->queue);
	csi->restart = false;
}

static const struct dev_pm_ops sim_csi_pm_ops = {
	.prepare = sim_csi_prepare,
	.complete = sim_csi_resumed,
};

static const struct of_device_id sim_csi_of_match[] = {
	{ .compatible = "linux,serdes-sim-csi" },
	{ .compatible = "linux,serdes-sim-parallel", .data = &serdes_sim_parallel_input },
	{ }
};

struct platform_driver serdes_sim_csi_driver = {
	.probe = sim_csi_probe,
	.remove = sim_csi_remove,
	.driver = {
		.name = "serdes-sim-csi",
		.of_match_table = sim_csi_of_match,
		.pm = pm_sleep_ptr(&sim_csi_pm_ops),
	},
};
