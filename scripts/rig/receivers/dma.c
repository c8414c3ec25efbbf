// SPDX-License-Identifier: GPL-2.0
/*
 * Takes the place of the SoC's DMA engine after a receiver that is only a
 * subdevice. It has a media device and a video node, but no buffers: writing 1
 * or 0 to its `streaming` file does to the pipeline what a capture would.
 */

#include <media/media-device.h>
#include <media/v4l2-async.h>
#include <media/v4l2-dev.h>
#include <media/v4l2-device.h>
#include <media/v4l2-fh.h>

#include "receiver.h"

/* Every such receiver sends virtual channel 0 from this pad. */
#define OUTPUT_PAD	1

struct rig_dma {
	struct v4l2_device v4l2;
	struct media_device media;
	struct v4l2_async_notifier notifier;
	struct video_device video;
	struct media_pad input;

	/* Guards the rest. */
	struct mutex lock;
	struct v4l2_subdev *receiver;
	bool streaming;
};

static int rig_dma_start(struct rig_dma *dma)
{
	int ret;

	if (!dma->receiver)
		return -ENODEV;

	ret = video_device_pipeline_alloc_start(&dma->video);
	if (ret)
		return ret;

	ret = v4l2_subdev_enable_streams(dma->receiver, OUTPUT_PAD, BIT_ULL(0));
	if (ret)
		video_device_pipeline_stop(&dma->video);
	dma->streaming = !ret;

	return ret;
}

static int rig_dma_stop(struct rig_dma *dma)
{
	int ret = v4l2_subdev_disable_streams(dma->receiver, OUTPUT_PAD, BIT_ULL(0));

	video_device_pipeline_stop(&dma->video);
	dma->streaming = false;

	return ret;
}

static ssize_t streaming_store(struct device *dev, struct device_attribute *attr, const char *text,
			       size_t size)
{
	struct rig_dma *dma = dev_get_drvdata(dev);
	bool wanted;
	int ret = kstrtobool(text, &wanted);

	guard(mutex)(&dma->lock);
	if (!ret && wanted != dma->streaming)
		ret = wanted ? rig_dma_start(dma) : rig_dma_stop(dma);

	return ret ?: size;
}
static DEVICE_ATTR_WO(streaming);

static struct attribute *rig_dma_attrs[] = { &dev_attr_streaming.attr, NULL };
ATTRIBUTE_GROUPS(rig_dma);

static int rig_dma_bound(struct v4l2_async_notifier *notifier, struct v4l2_subdev *sd,
			 struct v4l2_async_connection *connection)
{
	struct rig_dma *dma = container_of(notifier, struct rig_dma, notifier);

	scoped_guard(mutex, &dma->lock)
		dma->receiver = sd;

	/* Left for user space to enable, since some receivers route their output only then. */
	return media_create_pad_link(&sd->entity, OUTPUT_PAD, &dma->video.entity, 0, 0);
}

static int rig_dma_complete(struct v4l2_async_notifier *notifier)
{
	return v4l2_device_register_subdev_nodes(notifier->v4l2_dev);
}

static void rig_dma_unbind(struct v4l2_async_notifier *notifier, struct v4l2_subdev *sd,
			   struct v4l2_async_connection *connection)
{
	struct rig_dma *dma = container_of(notifier, struct rig_dma, notifier);

	guard(mutex)(&dma->lock);
	if (dma->streaming)
		rig_dma_stop(dma);
	dma->receiver = NULL;
}

static const struct v4l2_async_notifier_operations rig_dma_notifier_ops = {
	.bound = rig_dma_bound,
	.complete = rig_dma_complete,
	.unbind = rig_dma_unbind,
};

static const struct v4l2_file_operations rig_dma_fops = {
	.owner = THIS_MODULE,
	.open = v4l2_fh_open,
	.release = v4l2_fh_release,
};

static int rig_dma_await_receiver(struct rig_dma *dma, struct device *dev)
{
	struct fwnode_handle *endpoint = fwnode_graph_get_next_endpoint(dev_fwnode(dev), NULL);
	struct v4l2_async_connection *connection;

	connection = v4l2_async_nf_add_fwnode_remote(&dma->notifier, endpoint,
						     struct v4l2_async_connection);
	fwnode_handle_put(endpoint);
	if (IS_ERR(connection))
		return dev_err_probe(dev, PTR_ERR(connection), "no receiver at the input\n");

	return v4l2_async_nf_register(&dma->notifier);
}

static void rig_dma_remove(struct platform_device *pdev)
{
	struct rig_dma *dma = platform_get_drvdata(pdev);

	v4l2_async_nf_unregister(&dma->notifier);
	v4l2_async_nf_cleanup(&dma->notifier);
	video_unregister_device(&dma->video);
	media_device_unregister(&dma->media);
	v4l2_device_unregister(&dma->v4l2);
	v4l2_device_put(&dma->v4l2);
}

static void rig_dma_release(struct v4l2_device *v4l2)
{
	struct rig_dma *dma = container_of(v4l2, struct rig_dma, v4l2);

	media_device_cleanup(&dma->media);
	mutex_destroy(&dma->lock);
	kfree(dma);
}

static int rig_dma_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	struct rig_dma *dma = kcalloc(1, sizeof(*dma), GFP_KERNEL);
	int ret;

	if (!dma)
		return -ENOMEM;

	platform_set_drvdata(pdev, dma);
	ret = v4l2_device_register(dev, &dma->v4l2);
	if (ret) {
		kfree(dma);
		return ret;
	}

	mutex_init(&dma->lock);
	dma->media.dev = dev;
	strscpy(dma->media.model, "serdes-rig");
	media_device_init(&dma->media);
	dma->v4l2.mdev = &dma->media;
	dma->v4l2.release = rig_dma_release;
	v4l2_async_nf_init(&dma->notifier, &dma->v4l2);
	dma->notifier.ops = &rig_dma_notifier_ops;

	strscpy(dma->video.name, "dma");
	dma->video.device_caps = V4L2_CAP_VIDEO_CAPTURE;
	dma->video.v4l2_dev = &dma->v4l2;
	dma->video.fops = &rig_dma_fops;
	dma->video.release = video_device_release_empty;
	dma->input.flags = MEDIA_PAD_FL_SINK;

	ret = media_entity_pads_init(&dma->video.entity, 1, &dma->input) ?:
	      video_register_device(&dma->video, VFL_TYPE_VIDEO, -1) ?:
	      media_device_register(&dma->media) ?: rig_dma_await_receiver(dma, dev);
	if (ret)
		rig_dma_remove(pdev);

	return ret;
}

static const struct of_device_id rig_dma_of_match[] = {
	{ .compatible = "linux,serdes-rig-dma" },
	{ }
};

struct platform_driver rig_dma_driver = {
	.probe = rig_dma_probe,
	.remove = rig_dma_remove,
	.driver = {
		.name = "serdes-rig-dma",
		.of_match_table = rig_dma_of_match,
		.dev_groups = rig_dma_groups,
	},
};
