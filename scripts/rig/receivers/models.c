// SPDX-License-Identifier: GPL-2.0
/*
 * The receivers that pass no frames. Each model shows the state of the lanes
 * where its driver looks for it, and says what the driver has programmed. The
 * registers are as that driver uses them: no SoC's manual stands behind these.
 */

#include <linux/bitfield.h>

#include "receiver.h"

#define DATA_LANES		GENMASK(1, 0)
#define DATA_TYPE		GENMASK(5, 0)

/* What the DesignWare hosts have in common. */
#define DW_N_LANES		0x004
#define DW_TEST_CLOCK		BIT(1)
#define DW_TEST_DATA		GENMASK(7, 0)
#define DW_TEST_ENABLE		BIT(16)
#define DW_HS_RX_CONTROL	0x44
#define DW_HSFREQRANGE		GENMASK(6, 1)

static u8 data_id(u32 channel, u32 type)
{
	return channel << 6 | type;
}

static struct serdes_sim_lanes lanes_of(struct rig_block *block)
{
	return serdes_sim_port_lanes(&rig_receiver_of(block)->port);
}

/* The clock's fall takes an address from the next register, and its rise takes the data. */
static void dw_test_clock(struct rig_block *block, u32 offset, u32 value)
{
	struct rig_receiver *receiver = rig_receiver_of(block);
	u32 input = rig_get(block, offset + sizeof(u32));
	bool rises = value & DW_TEST_CLOCK;

	if (!((rig_get(block, offset) ^ value) & DW_TEST_CLOCK))
		return;

	if (!rises && input & DW_TEST_ENABLE)
		receiver->test_code = FIELD_GET(DW_TEST_DATA, input);
	else if (rises && !(input & DW_TEST_ENABLE) && receiver->test_code == DW_HS_RX_CONTROL)
		receiver->hsfreqrange = FIELD_GET(DW_HSFREQRANGE, input);
}

/* For a host that is set to @lanes, with a D-PHY device that must be set to the same. */
static struct rig_settings with_dphy(const struct rig_receiver *receiver, bool enabled, u32 lanes)
{
	return (struct rig_settings) {
		.enabled = enabled && receiver->dphy_on,
		.lanes = receiver->dphy.lanes == lanes ? lanes : 0,
		.rate_field = "hs_clk_rate",
		.rate = receiver->dphy.hs_clk_rate,
	};
}

/* Cadence CSI2RX, as in TI's K3 SoCs. */

#define CDNS_DEVICE_CFG		0x000
#define CDNS_HAS_LANES		GENMASK(2, 0)
#define CDNS_HAS_STREAMS	GENMASK(6, 4)
#define CDNS_STATIC_CFG		0x008
#define CDNS_LANES		GENMASK(11, 8)
#define CDNS_STREAM_CTRL	0x100
#define CDNS_START		BIT(0)
#define CDNS_STREAM_DATA_CFG	0x108
#define CDNS_CHANNEL_0		BIT(16)

static u32 cdns_read(struct rig_block *block, u32 offset)
{
	if (offset == CDNS_DEVICE_CFG)
		return FIELD_PREP(CDNS_HAS_LANES, 4) | FIELD_PREP(CDNS_HAS_STREAMS, 1);

	return rig_get(block, offset);
}

static struct rig_settings cdns_settings(const struct rig_receiver *receiver)
{
	const struct rig_block *block = &receiver->block;
	bool enabled = rig_get(block, CDNS_STREAM_CTRL) & CDNS_START &&
		       rig_get(block, CDNS_STREAM_DATA_CFG) & CDNS_CHANNEL_0;

	return with_dphy(receiver, enabled, FIELD_GET(CDNS_LANES, rig_get(block, CDNS_STATIC_CFG)));
}

static const struct rig_model cdns = {
	.size = 0x200,
	.read = cdns_read,
	.settings = cdns_settings,
};

/* The RP1's camera front end. Its DesignWare host is the second reg entry. */

#define CFE_CHANNEL_CTRL	0x028
#define CFE_DMA_ENABLE		BIT(0)
#define CFE_CHANNEL		GENMASK(6, 5)
#define CFE_TYPE		GENMASK(12, 7)
#define CFE_HOST		0x1000
#define CFE_RESETN		(CFE_HOST + 0x008)
#define CFE_TEST_CTRL		(CFE_HOST + 0x050)

static u32 cfe_write(struct rig_block *block, u32 offset, u32 value)
{
	if (offset == CFE_TEST_CTRL)
		dw_test_clock(block, offset, value);

	return value;
}

static struct rig_settings cfe_settings(const struct rig_receiver *receiver)
{
	const struct rig_block *block = &receiver->block;
	u32 channel = rig_get(block, CFE_CHANNEL_CTRL);

	return (struct rig_settings) {
		.enabled = rig_get(block, CFE_RESETN) && channel & CFE_DMA_ENABLE,
		.lanes = rig_get(block, CFE_HOST + DW_N_LANES) + 1,
		.rate_field = "hsfreqrange",
		.rate = receiver->hsfreqrange,
		.data_id = data_id(FIELD_GET(CFE_CHANNEL, channel), FIELD_GET(CFE_TYPE, channel)),
	};
}

static const struct rig_model cfe = {
	.size = CFE_HOST + 0x100,
	.write = cfe_write,
	.settings = cfe_settings,
};

/* Samsung's CSIS, as in the i.MX7 and i.MX8M. */

#define CSIS_COMMON_CTRL	0x004
#define CSIS_ENABLE		BIT(0)
#define CSIS_LANES		GENMASK(9, 8)
#define CSIS_DPHY_CTRL		0x024
#define CSIS_HS_SETTLE		GENMASK(31, 24)
#define CSIS_ISP_CONFIG		0x040
#define CSIS_TYPE		GENMASK(7, 2)

static struct rig_settings csis_settings(const struct rig_receiver *receiver)
{
	const struct rig_block *block = &receiver->block;
	u32 control = rig_get(block, CSIS_COMMON_CTRL);

	return (struct rig_settings) {
		.enabled = control & CSIS_ENABLE,
		.lanes = FIELD_GET(CSIS_LANES, control) + 1,
		.rate_field = "hs_settle",
		.rate = FIELD_GET(CSIS_HS_SETTLE, rig_get(block, CSIS_DPHY_CTRL)),
		.data_id = FIELD_GET(CSIS_TYPE, rig_get(block, CSIS_ISP_CONFIG)),
	};
}

static const struct rig_model csis = {
	.size = 0x100,
	.settings = csis_settings,
};

/* The i.MX6's DesignWare host. The Rockchip RK3568's has its reset in the same place. */

#define IMX6_RESETN		0x010
#define IMX6_PHY_STATE		0x014
#define IMX6_DATA_STOPPED	GENMASK(5, 4)
#define IMX6_CLOCK_ACTIVE	BIT(8)
#define IMX6_CLOCK_STOPPED	BIT(10)
#define IMX6_TEST_CTRL		0x030

static u32 imx6_read(struct rig_block *block, u32 offset)
{
	struct serdes_sim_lanes lanes;

	if (offset != IMX6_PHY_STATE)
		return rig_get(block, offset);

	lanes = lanes_of(block);

	return (serdes_sim_lane_stops(lanes.data) ? IMX6_DATA_STOPPED : 0) |
	       (serdes_sim_lane_stops(lanes.clock) ? IMX6_CLOCK_STOPPED : 0) |
	       (serdes_sim_lane_runs(lanes.clock) ? IMX6_CLOCK_ACTIVE : 0);
}

static u32 imx6_write(struct rig_block *block, u32 offset, u32 value)
{
	if (offset == IMX6_TEST_CTRL)
		dw_test_clock(block, offset, value);

	return value;
}

static struct rig_settings imx6_settings(const struct rig_receiver *receiver)
{
	return (struct rig_settings) {
		.enabled = rig_get(&receiver->block, IMX6_RESETN),
		.lanes = rig_get(&receiver->block, DW_N_LANES) + 1,
		.rate_field = "hsfreqrange",
		.rate = receiver->hsfreqrange,
	};
}

static const struct rig_model imx6 = {
	.size = 0x100,
	.read = imx6_read,
	.write = imx6_write,
	.settings = imx6_settings,
};

static struct rig_settings rockchip_settings(const struct rig_receiver *receiver)
{
	const struct rig_block *block = &receiver->block;

	return with_dphy(receiver, rig_get(block, IMX6_RESETN), rig_get(block, DW_N_LANES) + 1);
}

static const struct rig_model rockchip = {
	.size = 0x100,
	.settings = rockchip_settings,
};

/* The i.MX93's DesignWare host. */

#define IMX93_RESETN		0x008
#define IMX93_STOP_STATE	0x04c
#define IMX93_CLOCK_STOPPED	BIT(16)
#define IMX93_IPI_CHANNEL	0x084
#define IMX93_IPI_TYPE		0x088

static u32 imx93_read(struct rig_block *block, u32 offset)
{
	struct serdes_sim_lanes lanes;

	if (offset != IMX93_STOP_STATE)
		return rig_get(block, offset);

	lanes = lanes_of(block);

	return (serdes_sim_lane_stops(lanes.data) ? DATA_LANES : 0) |
	       (serdes_sim_lane_stops(lanes.clock) ? IMX93_CLOCK_STOPPED : 0);
}

static struct rig_settings imx93_settings(const struct rig_receiver *receiver)
{
	const struct rig_block *block = &receiver->block;
	struct rig_settings settings = with_dphy(receiver, rig_get(block, IMX93_RESETN),
						 rig_get(block, DW_N_LANES) + 1);

	settings.data_id = data_id(rig_get(block, IMX93_IPI_CHANNEL),
				   FIELD_GET(DATA_TYPE, rig_get(block, IMX93_IPI_TYPE)));

	return settings;
}

static const struct rig_model imx93 = {
	.size = 0x100,
	.read = imx93_read,
	.settings = imx93_settings,
};

/* The third generation of R-Car. */

#define RCAR_PHY_CONTROL	0x008
#define RCAR_LANE_ENABLES	GENMASK(3, 0)
#define RCAR_PHY_RUNS		BIT(16)
#define RCAR_FILTER		0x010
#define RCAR_CHANNEL		GENMASK(9, 8)
#define RCAR_PHY_PLL		0x068
#define RCAR_HSFREQRANGE	GENMASK(22, 16)
#define RCAR_CLOCK_STOPPED	0x078
#define RCAR_DATA_STOPPED	0x07c

static u32 rcar_read(struct rig_block *block, u32 offset)
{
	switch (offset) {
	case RCAR_CLOCK_STOPPED:
		return serdes_sim_lane_stops(lanes_of(block).clock);
	case RCAR_DATA_STOPPED:
		return serdes_sim_lane_stops(lanes_of(block).data) ? DATA_LANES : 0;
	default:
		return rig_get(block, offset);
	}
}

static struct rig_settings rcar_settings(const struct rig_receiver *receiver)
{
	const struct rig_block *block = &receiver->block;
	u32 control = rig_get(block, RCAR_PHY_CONTROL);
	u32 filter = rig_get(block, RCAR_FILTER);

	return (struct rig_settings) {
		.enabled = control & RCAR_PHY_RUNS,
		.lanes = hweight32(control & RCAR_LANE_ENABLES),
		.rate_field = "hsfreqrange",
		.rate = FIELD_GET(RCAR_HSFREQRANGE, rig_get(block, RCAR_PHY_PLL)),
		.data_id = data_id(FIELD_GET(RCAR_CHANNEL, filter), FIELD_GET(DATA_TYPE, filter)),
	};
}

static const struct rig_model rcar = {
	.size = 0x100,
	.read = rcar_read,
	.settings = rcar_settings,
};

const struct of_device_id rig_receiver_models[] = {
	{ .compatible = "brcm,bcm2835-unicam", .data = &rig_unicam },
	{ .compatible = "cdns,csi2rx", .data = &cdns },
	{ .compatible = "fsl,imx6-mipi-csi2", .data = &imx6 },
	{ .compatible = "fsl,imx8mm-mipi-csi2", .data = &csis },
	{ .compatible = "fsl,imx93-mipi-csi2", .data = &imx93 },
	{ .compatible = "raspberrypi,rp1-cfe", .data = &cfe },
	{ .compatible = "renesas,r8a7796-csi2", .data = &rcar },
	{ .compatible = "rockchip,rk3568-mipi-csi2", .data = &rockchip },
	{ .compatible = "st,stm32mp13-dcmipp", .data = &rig_dcmipp },
	{ }
};
