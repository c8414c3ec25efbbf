/* SPDX-License-Identifier: GPL-2.0 */
/* What the SoC stand-ins share. */

#ifndef SERDES_SIM_SOC_H
#define SERDES_SIM_SOC_H

#include <linux/hrtimer.h>
#include <linux/kref.h>
#include <linux/llist.h>
#include <linux/mutex.h>
#include <linux/notifier.h>
#include <linux/platform_device.h>
#include <linux/workqueue.h>

#include "../../kapi/backports/slab.h"
#include "../bindings.h"

/* From a source to its receiver: the source's pad is about to leave the graph. */
#define SERDES_SIM_NOTIFY_SOURCE_GONE	_IO('v', 0x80)

/* An XRGB8888 picture in a mapped framebuffer. */
struct serdes_sim_scanout {
	const void *pixels;
	u32 pitch;
	u32 width;
	u32 height;
};

/* Counted, because an open DRM or V4L2 node outlives the board's device. */
struct serdes_sim_board {
	struct kref ref;
	struct serdes_sim_models *models;
	struct hrtimer timer;
	struct work_struct tick;
	struct llist_head sources;

	/* Told, with a pointer to their mask, of lines that changed level. */
	struct blocking_notifier_head edges;
	atomic64_t levels;

	/* Keeps a framebuffer mapped while a row is copied from it. */
	struct mutex scanout_lock;
	struct serdes_sim_scanout scanout[SERDES_SIM_MAX_PARTS];
};

struct serdes_sim_board *serdes_sim_board_of(struct device *child);
int serdes_sim_part_of(struct device *child);
void serdes_sim_board_put(struct serdes_sim_board *board);
void serdes_sim_free_sources(struct serdes_sim_board *board);
bool serdes_sim_display_is_held(void);

int serdes_sim_files_add(struct device *dev, struct dentry *root);
void serdes_sim_overlay_init(struct dentry *root);
void serdes_sim_overlay_exit(void);

extern struct platform_driver serdes_sim_csi_driver;
extern struct platform_driver serdes_sim_display_driver;
extern struct platform_driver serdes_sim_gpio_driver;
extern struct platform_driver serdes_sim_i2c_driver;
extern struct platform_driver serdes_sim_source_driver;
extern struct platform_driver serdes_sim_supply_driver;

#endif
