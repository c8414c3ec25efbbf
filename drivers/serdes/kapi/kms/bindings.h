/* SPDX-License-Identifier: GPL-2.0 */

#include <linux/backlight.h>
#include <linux/device.h>
#include <linux/media-bus-format.h>
#include <linux/module.h>
#include <linux/notifier.h>
#include <linux/of.h>

#include <video/display_timing.h>
#include <video/of_display_timing.h>

#include <drm/drm_atomic_state_helper.h>
#include <drm/drm_bridge.h>
#include <drm/drm_connector.h>
#include <drm/drm_crtc.h>
#include <drm/drm_device.h>
#include <drm/drm_edid.h>
#include <drm/drm_modeset_helper_vtables.h>
#include <drm/drm_panel.h>
#include <drm/drm_probe_helper.h>

struct device_node *serdes_drm_to_of_node(struct fwnode_handle *fwnode);
void serdes_drm_device_lock(struct device *dev);
void serdes_drm_device_unlock(struct device *dev);
bool serdes_drm_device_is_settled(const struct device *dev);
bool serdes_drm_link_is_probing(const struct device_link *link);
void serdes_drm_link_set_autoprobe(struct device_link *link);
void serdes_drm_module_get(struct module *module);
bool serdes_drm_try_module_get(struct module *module);
void serdes_drm_module_put(struct module *module);
bool serdes_drm_module_has(const struct module *module, unsigned long address);

struct drm_bridge *serdes_drm_next_bridge(struct drm_bridge *bridge);
struct drm_bridge *serdes_drm_fence(void);
void serdes_drm_synchronize_rcu_tasks(void);
struct drm_bridge *serdes_drm_find_bridge(struct device_node *np);
unsigned int serdes_drm_bridge_count(const struct drm_bridge *bridge);
struct device *serdes_drm_encoder_device(struct drm_encoder *encoder);
bool serdes_drm_is_registered(const struct drm_device *drm);
void serdes_drm_connector_set_helpers(struct drm_connector *connector,
				      const struct drm_connector_helper_funcs *funcs);
void serdes_drm_connector_poll_by_hpd(struct drm_connector *connector);
bool serdes_drm_connector_has_state(const struct drm_connector *connector);
bool serdes_drm_connector_is_initialized(const struct drm_connector *connector);
const struct drm_display_mode *serdes_drm_adjusted_mode(const struct drm_crtc_state *state);
void serdes_drm_proxy_lock_init(struct drm_panel *panel);
bool serdes_drm_has_master(const struct drm_device *drm);
u32 serdes_drm_connector_format(const struct drm_connector *connector);
u32 serdes_drm_connector_flags(const struct drm_connector *connector);
void serdes_drm_connector_set_bus(struct drm_connector *connector, u32 format, u32 flags);
struct drm_display_mode *serdes_drm_next_probed_mode(struct drm_connector *connector,
						     struct drm_display_mode *mode);
void serdes_drm_backlight_disable(struct backlight_device *backlight);
int serdes_drm_get_panel_timing(const struct device *dev, struct display_timing *timing);

enum {
	SERDES_DRM_ATTACH_NO_CONNECTOR = DRM_BRIDGE_ATTACH_NO_CONNECTOR,
	SERDES_DRM_CONNECTED = connector_status_connected,
	SERDES_DRM_DISCONNECTED = connector_status_disconnected,
	SERDES_DRM_LINK_AUTOPROBE_CONSUMER = DL_FLAG_AUTOPROBE_CONSUMER,
	SERDES_DRM_LINK_STATELESS = DL_FLAG_STATELESS,
	SERDES_DRM_NOTIFY_UNBIND_DRIVER = BUS_NOTIFY_UNBIND_DRIVER,
};

/* Apart from the rest, because they are signed. */
enum {
	SERDES_DRM_MODE_OK = MODE_OK,
	SERDES_DRM_MODE_BAD = MODE_BAD,
	SERDES_DRM_MODE_CLOCK_HIGH = MODE_CLOCK_HIGH,
	SERDES_DRM_MODE_CLOCK_LOW = MODE_CLOCK_LOW,
	SERDES_DRM_MODE_H_ILLEGAL = MODE_H_ILLEGAL,
	SERDES_DRM_MODE_V_ILLEGAL = MODE_V_ILLEGAL,
	SERDES_DRM_NOTIFY_DONE = NOTIFY_DONE,
	SERDES_DRM_ORIENTATION_UNKNOWN = DRM_MODE_PANEL_ORIENTATION_UNKNOWN,
};
