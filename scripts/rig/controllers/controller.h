/* SPDX-License-Identifier: GPL-2.0 */
/* The hardware of an SoC's display controller. */

#ifndef SERDES_RIG_CONTROLLER_H
#define SERDES_RIG_CONTROLLER_H

#include <linux/bitfield.h>
#include <linux/clk-provider.h>
#include <linux/kthread.h>
#include <linux/platform_device.h>
#include <linux/spinlock.h>
#include <linux/timer.h>

#include "block.h"
#include "port.h"

#define RIG_GLUE_SIZE	0x200

/* The cell of a clock specifier. */
enum {
	RIG_CLOCK_PIXEL,
	RIG_CLOCK_SERIAL,
	RIG_CLOCK_OTHER,
	RIG_CLOCKS,
};

/* What a driver has programmed. */
struct rig_output {
	/* Whether frames are being timed, and whether they reach the pins. */
	bool running;
	bool sending;
	struct serdes_sim_video video;
	/* An XRGB8888 framebuffer. With an address of 0 the picture is black. */
	u32 address;
	u32 pitch;
};

struct rig_clock {
	struct clk_hw hw;
	struct rig_controller *controller;
	unsigned long rate;
	bool enabled;
};

struct rig_controller {
	const struct rig_controller_model *model;
	struct serdes_sim_port port;
	/* The board is wired to the SoC's LVDS pins, not to its parallel ones. */
	bool lvds;
	int irq;
	struct timer_list frame;
	struct kthread_worker *worker;
	struct kthread_work publish;

	/* Guards the rest, and is held while the model is called. */
	raw_spinlock_t lock;
	struct rig_block block;
	/* Registers elsewhere in the SoC, which drivers reach as a syscon. */
	u32 glue[RIG_GLUE_SIZE / sizeof(u32)];
	struct rig_clock clocks[RIG_CLOCKS];
	struct rig_output output;
	bool interrupting;
};

/* Only the last callback is required. */
struct rig_controller_model {
	/* Past the last register that the model looks at. */
	u32 size;
	/* Sets the registers that do not start at 0. */
	void (*reset)(struct rig_block *block);
	/* Stores a value, or does whatever else writing it does. */
	void (*write)(struct rig_block *block, u32 offset, u32 value);
	void (*end_frame)(struct rig_block *block);
	bool (*interrupts)(const struct rig_block *block);
	/* Starts with zeros, but for the rate of the pixel clock. */
	void (*decode)(const struct rig_controller *controller, struct rig_output *output);
};

static inline u32 rig_glue(const struct rig_controller *controller, u32 offset)
{
	return controller->glue[offset / sizeof(u32)];
}

static inline u32 rig_khz(const struct rig_controller *controller, unsigned int clock)
{
	return controller->clocks[clock].rate / 1000;
}

static inline void rig_set_bits(struct rig_block *block, u32 offset, u32 bits)
{
	rig_set(block, offset, rig_get(block, offset) | bits);
}

static inline void rig_clear_bits(struct rig_block *block, u32 offset, u32 bits)
{
	rig_set(block, offset, rig_get(block, offset) & ~bits);
}

extern const struct rig_controller_model rig_imx8mp_lcdif;
extern const struct rig_controller_model rig_imx93_lcdif;
extern const struct rig_controller_model rig_ltdc;
extern const struct rig_controller_model rig_mt8173_dpi;
extern const struct rig_controller_model rig_mt8183_dpi;
extern const struct rig_controller_model rig_mxsfb;
extern const struct rig_controller_model rig_pl111;
extern const struct rig_controller_model rig_tidss;

extern struct platform_driver rig_controller_driver;
extern struct platform_driver rig_edid_driver;

#endif
