// SPDX-License-Identifier: GPL-2.0
/*
 * The CSI-2 receiver's PHY. It asks of the subdevice all that one or another of
 * the kernel's receivers does.
 */

#include <linux/delay.h>
#include <linux/module.h>

#include <media/mipi-csi2.h>
#include <media/v4l2-common.h>
#include <media/v4l2-ctrls.h>

#include "csi.h"
#include "port.h"

#define LANES		2
#define PIXEL_BITS	24
/* The patience of rcar-csi2. */
#define LP11_WAIT_MS	20

static bool pre_streamon = true;
module_param(pre_streamon, bool, 0644);
MODULE_PARM_DESC(pre_streamon, "Ask for LP-11 with pre_streamon, rather than only expect it");

static bool needs_lp11 = true;
module_param(needs_lp11, bool, 0644);
MODULE_PARM_DESC(needs_lp11, "Fail a start if the lanes do not reach LP-11 before it");

static int sim_dphy_ask_bus(struct sim_csi *csi, u32 pad, bool *continuous)
{
	struct v4l2_subdev *sd = sim_csi_subdev(csi);
	struct v4l2_mbus_config config = {};
	int ret = v4l2_subdev_call(sd, pad, get_mbus_config, pad, &config);

	if (ret) {
		dev_err(csi->media.dev, "%s gives no bus for pad %u: %d\n", sd->name, pad, ret);
		return ret == -ENOIOCTLCMD ? -EPIPE : ret;
	}
	if (config.type != V4L2_MBUS_CSI2_DPHY || config.bus.mipi_csi2.num_data_lanes != LANES) {
		dev_err(csi->media.dev, "%s does not send two D-PHY lanes\n", sd->name);
		return -EPIPE;
	}
	*continuous = !(config.bus.mipi_csi2.flags & V4L2_MBUS_CSI2_NONCONTINUOUS_CLOCK);

	return 0;
}

static int sim_dphy_check_packets(struct sim_csi *csi)
{
	struct v4l2_subdev *sd = sim_csi_subdev(csi);
	struct v4l2_mbus_frame_desc desc = {};
	int ret = v4l2_subdev_call(sd, pad, get_frame_desc, csi->source->index, &desc);

	if (ret)
		return ret == -ENOIOCTLCMD ? 0 : ret;

	if (desc.type != V4L2_MBUS_FRAME_DESC_TYPE_CSI2 || desc.num_entries != 1 ||
	    desc.entry[0].bus.csi2.vc || desc.entry[0].bus.csi2.dt != MIPI_CSI2_DT_RGB888) {
		dev_err(csi->media.dev, "%s does not send RGB888 on virtual channel 0 alone\n",
			sd->name);
		return -EPIPE;
	}

	return 0;
}

/* Most receivers use the helper. imx6-mipi-csi2 looks into the control, and at nothing else. */
static s64 sim_dphy_link_frequency(struct sim_csi *csi)
{
	struct v4l2_subdev *sd = sim_csi_subdev(csi);
	s64 link_hz = v4l2_get_link_freq(csi->source, PIXEL_BITS, 2 * LANES);
	struct v4l2_ctrl *control = v4l2_ctrl_find(sd->ctrl_handler, V4L2_CID_LINK_FREQ);

	if (link_hz < 0) {
		dev_err(csi->media.dev, "%s has no link frequency\n", sd->name);
		return link_hz;
	}
	if (!control || control->qmenu_int[control->val] != link_hz) {
		dev_err(csi->media.dev, "%s has no V4L2_CID_LINK_FREQ of %lld\n", sd->name,
			link_hz);
		return -EPIPE;
	}

	return link_hz;
}

static int sim_dphy_tune(struct sim_csi *csi)
{
	bool continuous, continuous_at_0;
	s64 link_hz;
	int ret;

	/* rp1-cfe asks about pad 0, whichever pad is linked to it. */
	ret = sim_dphy_ask_bus(csi, csi->source->index, &continuous) ?:
	      sim_dphy_ask_bus(csi, 0, &continuous_at_0) ?: sim_dphy_check_packets(csi);
	if (ret)
		return ret;
	if (continuous != continuous_at_0) {
		dev_err(csi->media.dev, "pad 0 has another clock mode than the linked pad\n");
		return -EPIPE;
	}

	link_hz = sim_dphy_link_frequency(csi);
	if (link_hz < 0)
		return link_hz;

	serdes_sim_tune(csi->board->models, csi->part, link_hz, continuous);

	return 0;
}

static int sim_dphy_await_lp11(struct sim_csi *csi)
{
	struct serdes_sim_port port = { .models = csi->board->models, .part = csi->part };
	struct serdes_sim_lanes lanes;

	for (int waited = 0; waited <= LP11_WAIT_MS; waited++) {
		lanes = serdes_sim_port_lanes(&port);
		if (serdes_sim_lane_stops(lanes.data) && serdes_sim_lane_stops(lanes.clock))
			return 0;
		fsleep(USEC_PER_MSEC);
	}

	/* A chip may drive nothing until it has a signal, which no driver can help. */
	if (lanes.clock == SERDES_SIM_LANE_OFF) {
		dev_info(csi->media.dev, "starting with the lanes off, not in LP-11\n");
		return 0;
	}
	dev_err(csi->media.dev, "the lanes do not reach LP-11\n");

	return -ETIMEDOUT;
}

static void sim_dphy_off(struct sim_csi *csi)
{
	if (csi->asked_for_lp11)
		v4l2_subdev_call(sim_csi_subdev(csi), video, post_streamoff);
	csi->asked_for_lp11 = false;
}

static int sim_dphy_on(struct sim_csi *csi)
{
	int ret = sim_dphy_tune(csi);

	if (ret)
		return ret;

	if (READ_ONCE(pre_streamon)) {
		ret = v4l2_subdev_call(sim_csi_subdev(csi), video, pre_streamon,
				       V4L2_SUBDEV_PRE_STREAMON_FL_MANUAL_LP);
		if (ret && ret != -ENOIOCTLCMD)
			return ret;
		csi->asked_for_lp11 = !ret;
	}

	ret = READ_ONCE(needs_lp11) ? sim_dphy_await_lp11(csi) : 0;
	if (ret)
		sim_dphy_off(csi);

	return ret;
}

/* Each of the codes is some receiver's name for the same packets. */
static u32 sim_dphy_fourcc(u32 code, u32 index, u32 *pixel_bytes)
{
	static const u32 fourccs[] = { V4L2_PIX_FMT_RGB24, V4L2_PIX_FMT_BGR24 };

	if (code != MEDIA_BUS_FMT_RGB888_1X24 && code != MEDIA_BUS_FMT_BGR888_1X24 &&
	    code != MEDIA_BUS_FMT_RBG888_1X24)
		return 0;

	*pixel_bytes = PIXEL_BITS / BITS_PER_BYTE;

	return index < ARRAY_SIZE(fourccs) ? fourccs[index] : 0;
}

static int sim_dphy_receive(struct sim_csi *csi, u8 *frame)
{
	const struct v4l2_pix_format *format = &csi->format;

	return serdes_sim_capture(csi->board->models, csi->part, frame, format->width,
				  format->height, format->pixelformat == V4L2_PIX_FMT_RGB24);
}

const struct sim_csi_input serdes_sim_dphy_input = {
	.name = "CSI-2",
	.fourcc = sim_dphy_fourcc,
	.on = sim_dphy_on,
	.off = sim_dphy_off,
	.receive = sim_dphy_receive,
};
