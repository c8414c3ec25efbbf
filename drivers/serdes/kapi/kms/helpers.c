// SPDX-License-Identifier: GPL-2.0
/* Symbols for macros, inline functions and the fields of types kept opaque. */

#include "bindings.h"
#include "../backports/drm.h"

struct device_node *serdes_drm_to_of_node(struct fwnode_handle *fwnode)
{
	return to_of_node(fwnode);
}

void serdes_drm_device_lock(struct device *dev)
{
	device_lock(dev);
}

void serdes_drm_device_unlock(struct device *dev)
{
	device_unlock(dev);
}

bool serdes_drm_device_is_settled(const struct device *dev)
{
	return dev->links.status == DL_DEV_DRIVER_BOUND;
}

bool serdes_drm_link_is_probing(const struct device_link *link)
{
	return READ_ONCE(link->status) == DL_STATE_CONSUMER_PROBE;
}

void serdes_drm_link_set_autoprobe(struct device_link *link)
{
	WRITE_ONCE(link->flags, READ_ONCE(link->flags) | DL_FLAG_AUTOPROBE_CONSUMER);
}

void serdes_drm_module_get(struct module *module)
{
	__module_get(module);
}

bool serdes_drm_try_module_get(struct module *module)
{
	return try_module_get(module);
}

void serdes_drm_module_put(struct module *module)
{
	module_put(module);
}

/* NULL stands for the kernel itself, which cannot use this file if that is in a module. */
bool serdes_drm_module_has(const struct module *module, unsigned long address)
{
	if (module)
		return within_module(address, module);

	return !__is_defined(MODULE) && !is_module_address(address);
}

/* Takes no reference. */
struct drm_bridge *serdes_drm_next_bridge(struct drm_bridge *bridge)
{
	if (list_is_last(&bridge->chain_node, &bridge->encoder->bridge_chain))
		return NULL;

	return list_next_entry(bridge, chain_node);
}

/* A bridge that is nothing but a count, and is never freed. See compat.rs. */
struct drm_bridge *serdes_drm_fence(void)
{
	static struct drm_bridge fence = { .refcount = KREF_INIT(1) };

	return &fence;
}

#ifndef SERDES_HAS_BRIDGE_NEXT
void serdes_drm_synchronize_rcu_tasks(void)
{
	synchronize_rcu_tasks();
}
#endif

struct drm_bridge *serdes_drm_find_bridge(struct device_node *np)
{
	return of_drm_find_and_get_bridge(np);
}

unsigned int serdes_drm_bridge_count(const struct drm_bridge *bridge)
{
	return kref_read(&bridge->refcount);
}

struct device *serdes_drm_encoder_device(struct drm_encoder *encoder)
{
	return encoder->dev->dev;
}

bool serdes_drm_is_registered(const struct drm_device *drm)
{
	return drm->registered;
}

void serdes_drm_connector_set_helpers(struct drm_connector *connector,
				      const struct drm_connector_helper_funcs *funcs)
{
	drm_connector_helper_add(connector, funcs);
}

void serdes_drm_connector_poll_by_hpd(struct drm_connector *connector)
{
	connector->polled = DRM_CONNECTOR_POLL_HPD;
}

bool serdes_drm_connector_has_state(const struct drm_connector *connector)
{
	return connector->state;
}

bool serdes_drm_connector_is_initialized(const struct drm_connector *connector)
{
	return connector->dev;
}

const struct drm_display_mode *serdes_drm_adjusted_mode(const struct drm_crtc_state *state)
{
	return &state->adjusted_mode;
}

void serdes_drm_proxy_lock_init(struct drm_panel *panel)
{
	mutex_init(&panel->follower_lock);
}

bool serdes_drm_has_master(const struct drm_device *drm)
{
	return READ_ONCE(drm->master);
}

u32 serdes_drm_connector_format(const struct drm_connector *connector)
{
	const struct drm_display_info *info = &connector->display_info;

	return info->num_bus_formats ? info->bus_formats[0] : MEDIA_BUS_FMT_FIXED;
}

u32 serdes_drm_connector_flags(const struct drm_connector *connector)
{
	return connector->display_info.bus_flags;
}

void serdes_drm_connector_set_bus(struct drm_connector *connector, u32 format, u32 flags)
{
	struct drm_display_info *info = &connector->display_info;

	/* The tail of a commit may be reading the list, so it is neither freed nor emptied. */
	if (info->num_bus_formats) {
		WRITE_ONCE(*(u32 *)info->bus_formats, format);
		info->num_bus_formats = 1;
	} else {
		drm_display_info_set_bus_formats(info, &format, 1);
	}
	info->bus_flags = flags;
}

/* Starts with NULL, and ends with it. */
struct drm_display_mode *serdes_drm_next_probed_mode(struct drm_connector *connector,
						     struct drm_display_mode *mode)
{
	struct list_head *next = mode ? mode->head.next : connector->probed_modes.next;

	return next == &connector->probed_modes ? NULL : container_of(next, typeof(*mode), head);
}

void serdes_drm_backlight_disable(struct backlight_device *backlight)
{
	if (backlight && !backlight_is_blank(backlight))
		backlight_disable(backlight);
}

int serdes_drm_get_panel_timing(const struct device *dev, struct display_timing *timing)
{
	if (!IS_ENABLED(CONFIG_VIDEOMODE_HELPERS))
		return -ENOENT;

	return of_get_display_timing(dev->of_node, "panel-timing", timing);
}
