// SPDX-License-Identifier: GPL-2.0
/* Symbols for macros, inline functions and the fields of types kept opaque. */

#include "bindings.h"

struct device_node *serdes_drm_to_of_node(struct fwnode_handle *fwnode)
{
	return to_of_node(fwnode);
}

struct device *serdes_drm_encoder_device(struct drm_encoder *encoder)
{
	return encoder->dev->dev;
}

struct drm_bridge *serdes_drm_get_last_bridge(struct drm_encoder *encoder)
{
	return drm_bridge_chain_get_last_bridge(encoder);
}

void serdes_drm_connector_set_helpers(struct drm_connector *connector,
				      const struct drm_connector_helper_funcs *funcs)
{
	drm_connector_helper_add(connector, funcs);
}

void serdes_drm_connector_set_polled(struct drm_connector *connector, u8 polled)
{
	connector->polled = polled;
}

const struct drm_display_mode *serdes_drm_adjusted_mode(const struct drm_crtc_state *state)
{
	return &state->adjusted_mode;
}

bool serdes_drm_link_holds_supplier(const struct device_link *link)
{
	return READ_ONCE(link->status) == DL_STATE_CONSUMER_PROBE &&
	       READ_ONCE(link->supplier->links.status) == DL_DEV_DRIVER_BOUND;
}

void serdes_drm_proxy_lock_init(struct drm_panel *panel)
{
	mutex_init(&panel->follower_lock);
}

void serdes_drm_module_get(void)
{
	__module_get(THIS_MODULE);
}

void serdes_drm_module_put(void)
{
	module_put(THIS_MODULE);
}

void serdes_drm_synchronize_rcu_tasks(void)
{
	synchronize_rcu_tasks();
}

void serdes_drm_usleep_range(unsigned long min, unsigned long max)
{
	usleep_range(min, max);
}
