// SPDX-License-Identifier: GPL-2.0
/* What the bus codes of a parallel camera mean, on the wires and in memory. */

#include <linux/array_size.h>
#include <linux/media-bus-format.h>
#include <linux/videodev2.h>

#include "formats.h"

#define FORMAT(code, fourcc, pattern, lines, clocks) \
	{ MEDIA_BUS_FMT_##code, V4L2_PIX_FMT_##fourcc, SERDES_SIM_##pattern, lines, clocks }

#define MOSAIC(order, bits)	FORMAT(S##order##bits##_1X##bits, S##order##bits, order, bits, 1)

static const struct serdes_sim_format sim_formats[] = {
	FORMAT(Y8_1X8, GREY, MONO, 8, 1),
	MOSAIC(BGGR, 8), MOSAIC(GBRG, 8), MOSAIC(GRBG, 8), MOSAIC(RGGB, 8),
	FORMAT(Y10_1X10, Y10, MONO, 10, 1),
	MOSAIC(BGGR, 10), MOSAIC(GBRG, 10), MOSAIC(GRBG, 10), MOSAIC(RGGB, 10),
	FORMAT(Y12_1X12, Y12, MONO, 12, 1),
	MOSAIC(BGGR, 12), MOSAIC(GBRG, 12), MOSAIC(GRBG, 12), MOSAIC(RGGB, 12),
	FORMAT(Y14_1X14, Y14, MONO, 14, 1),
	MOSAIC(BGGR, 14), MOSAIC(GBRG, 14), MOSAIC(GRBG, 14), MOSAIC(RGGB, 14),
	FORMAT(Y16_1X16, Y16, MONO, 16, 1),
	MOSAIC(BGGR, 16), MOSAIC(GBRG, 16), MOSAIC(GRBG, 16), MOSAIC(RGGB, 16),
	FORMAT(UYVY8_2X8, UYVY, UYVY, 8, 2),
	FORMAT(VYUY8_2X8, VYUY, VYUY, 8, 2),
	FORMAT(YUYV8_2X8, YUYV, YUYV, 8, 2),
	FORMAT(YVYU8_2X8, YVYU, YVYU, 8, 2),
	FORMAT(UYVY8_1X16, UYVY, UYVY, 16, 1),
	FORMAT(VYUY8_1X16, VYUY, VYUY, 16, 1),
	FORMAT(YUYV8_1X16, YUYV, YUYV, 16, 1),
	FORMAT(YVYU8_1X16, YVYU, YVYU, 16, 1),
	FORMAT(RGB565_1X16, RGB565, RGB, 16, 1),
	FORMAT(RGB888_1X24, RGB24, RGB, 24, 1),
};

const struct serdes_sim_format *serdes_sim_format_at(u32 index)
{
	return index < ARRAY_SIZE(sim_formats) ? &sim_formats[index] : NULL;
}

const struct serdes_sim_format *serdes_sim_format_of(u32 code)
{
	for (u32 i = 0; i < ARRAY_SIZE(sim_formats); i++) {
		if (sim_formats[i].code == code)
			return &sim_formats[i];
	}

	return NULL;
}
