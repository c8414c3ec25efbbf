/* SPDX-License-Identifier: GPL-2.0 */

#include <linux/delay.h>
#include <linux/device.h>
#include <linux/media-bus-format.h>
#include <linux/module.h>
#include <linux/of.h>
#include <linux/rcupdate.h>

#include <drm/drm_atomic_state_helper.h>
#include <drm/drm_bridge.h>
#include <drm/drm_connector.h>
#include <drm/drm_crtc.h>
#include <drm/drm_edid.h>
#include <drm/drm_modeset_helper_vtables.h>
#include <drm/drm_panel.h>
#include <drm/drm_probe_helper.h>

struct device_node *serdes_drm_to_of_node(struct fwnode_handle *fwnode);
struct device *serdes_drm_encoder_device(struct drm_encoder *encoder);
struct drm_bridge *serdes_drm_get_last_bridge(struct drm_encoder *encoder);
void serdes_drm_connector_set_helpers(struct drm_connector *connector,
				      const struct drm_connector_helper_funcs *funcs);
void serdes_drm_connector_set_polled(struct drm_connector *connector, u8 polled);
const struct drm_display_mode *serdes_drm_adjusted_mode(const struct drm_crtc_state *state);
bool serdes_drm_link_holds_supplier(const struct device_link *link);
void serdes_drm_proxy_lock_init(struct drm_panel *panel);
void serdes_drm_module_get(void);
void serdes_drm_module_put(void);
void serdes_drm_synchronize_rcu_tasks(void);
void serdes_drm_usleep_range(unsigned long min, unsigned long max);

enum {
	SERDES_DRM_CONNECTOR_POLL_HPD = DRM_CONNECTOR_POLL_HPD,
	SERDES_DRM_LINK_AUTOPROBE_CONSUMER = DL_FLAG_AUTOPROBE_CONSUMER,
	SERDES_DRM_LINK_STATELESS = DL_FLAG_STATELESS,
};
