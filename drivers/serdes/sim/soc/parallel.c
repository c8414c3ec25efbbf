// SPDX-License-Identifier: GPL-2.0
/*
 * The receiver's parallel input. It knows the bus from its own endpoint and from
 * the subdevice, and samples whatever is there. Its lines are wired one to one.
 */

#include <linux/module.h>

#include <media/v4l2-fwnode.h>

#include "csi.h"
#include "formats.h"

static bool ask_bus = true;
module_param(ask_bus, bool, 0644);
MODULE_PARM_DESC(ask_bus, "Set a parallel input up by get_mbus_config, not by its endpoint");

static int sim_parallel_read_endpoint(struct sim_csi *csi, struct v4l2_mbus_config *config)
{
	struct v4l2_fwnode_endpoint parsed = { .bus_type = V4L2_MBUS_PARALLEL };
	struct fwnode_handle *endpoint __free(fwnode_handle) =
		fwnode_graph_get_next_endpoint(dev_fwnode(csi->media.dev), NULL);
	int ret = v4l2_fwnode_endpoint_parse(endpoint, &parsed);

	if (ret)
		dev_err(csi->media.dev, "its endpoint is not that of a parallel bus\n");
	config->bus.parallel = parsed.bus.parallel;

	return ret;
}

/* Leaves @config as it is if the subdevice has no such operation. */
static int sim_parallel_ask(struct sim_csi *csi, u32 pad, struct v4l2_mbus_config *config)
{
	struct v4l2_subdev *sd = sim_csi_subdev(csi);
	struct v4l2_mbus_config answer = {};
	int ret = v4l2_subdev_call(sd, pad, get_mbus_config, pad, &answer);

	if (ret == -ENOIOCTLCMD)
		return 0;
	if (ret) {
		dev_err(csi->media.dev, "%s gives no bus for pad %u: %d\n", sd->name, pad, ret);
		return ret;
	}
	if (answer.type != V4L2_MBUS_PARALLEL || !(answer.bus.parallel.flags & V4L2_MBUS_MASTER)) {
		dev_err(csi->media.dev, "%s is not the master of a bus with syncs\n", sd->name);
		return -EPIPE;
	}
	*config = answer;

	return 0;
}

/* pxa_camera asks about pad 0, and imx-media-csi about the linked pad. */
static int sim_parallel_ask_bus(struct sim_csi *csi, struct v4l2_mbus_config *config)
{
	const struct v4l2_mbus_config_parallel *bus = &config->bus.parallel;
	struct v4l2_mbus_config at_0 = *config;
	int ret = sim_parallel_ask(csi, 0, &at_0) ?:
		  sim_parallel_ask(csi, csi->source->index, config);

	if (!ret && (bus->flags != at_0.bus.parallel.flags ||
		     bus->bus_width != at_0.bus.parallel.bus_width)) {
		dev_err(csi->media.dev, "pad 0 has another bus than the linked pad\n");
		return -EPIPE;
	}

	return ret;
}

static int sim_parallel_on(struct sim_csi *csi)
{
	const struct serdes_sim_format *format = serdes_sim_format_of(csi->code);
	struct v4l2_mbus_config config = {};
	const struct v4l2_mbus_config_parallel *bus = &config.bus.parallel;
	struct serdes_sim_input input;
	int ret = format ? sim_parallel_read_endpoint(csi, &config) : -EPIPE;

	if (!ret && READ_ONCE(ask_bus))
		ret = sim_parallel_ask_bus(csi, &config);
	if (ret)
		return ret;

	input = (struct serdes_sim_input) {
		.clock_hz = config.link_freq,
		.width = bus->bus_width,
		.lines = min_not_zero(bus->bus_width, format->lines),
		.shift = bus->data_shift,
		.rising = bus->flags & V4L2_MBUS_PCLK_SAMPLE_RISING,
		.line_high = bus->flags & V4L2_MBUS_HSYNC_ACTIVE_HIGH,
		.frame_high = bus->flags & V4L2_MBUS_VSYNC_ACTIVE_HIGH,
		.heeds_de = bus->flags & (V4L2_MBUS_DATA_ENABLE_HIGH | V4L2_MBUS_DATA_ENABLE_LOW),
		.de_high = bus->flags & V4L2_MBUS_DATA_ENABLE_HIGH,
		.high_byte_first = format->pattern >= SERDES_SIM_UYVY &&
				   format->pattern <= SERDES_SIM_YVYU,
	};
	serdes_sim_listen(csi->board->models, csi->part, &input);

	return 0;
}

/* It only stores what comes, so each bus code has one pixel format. */
static u32 sim_parallel_fourcc(u32 code, u32 index, u32 *pixel_bytes)
{
	const struct serdes_sim_format *format = serdes_sim_format_of(code);

	if (!format || index)
		return 0;

	*pixel_bytes = DIV_ROUND_UP(format->lines, BITS_PER_BYTE) * format->clocks;

	return format->fourcc;
}

static int sim_parallel_receive(struct sim_csi *csi, u8 *frame)
{
	int size = serdes_sim_sample(csi->board->models, csi->part, frame, csi->format.sizeimage);

	if (size < 0)
		return size;

	return size == csi->format.sizeimage ? 0 : -EIO;
}

const struct sim_csi_input serdes_sim_parallel_input = {
	.name = "Parallel",
	.fourcc = sim_parallel_fourcc,
	.on = sim_parallel_on,
	.receive = sim_parallel_receive,
};
