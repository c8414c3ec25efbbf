/* SPDX-License-Identifier: GPL-2.0 */
/* The formats of a parallel camera bus. */

#ifndef SERDES_SIM_FORMATS_H
#define SERDES_SIM_FORMATS_H

#include "../bindings.h"

struct serdes_sim_format {
	u32 code;
	u32 fourcc;
	enum serdes_sim_pattern pattern;
	u8 lines;
	/* For each pixel. */
	u8 clocks;
};

/* Both give NULL if there is none. */
const struct serdes_sim_format *serdes_sim_format_at(u32 index);
const struct serdes_sim_format *serdes_sim_format_of(u32 code);

#endif
