/* SPDX-License-Identifier: GPL-2.0 */

#include <linux/delay.h>
#include <linux/device.h>
#include <linux/media-bus-format.h>
#include <linux/module.h>
#include <linux/of.h>

#include <drm/drm_atomic_state_helper.h>
#include <drm/drm_bridge.h>
#include <drm/drm_bridge_connector.h>
#include <drm/drm_connector.h>
#include <drm/drm_crtc.h>
#include <drm/drm_panel.h>

struct device_node *serdes_drm_to_of_node(struct fwnode_handle *fwnode);
struct device *serdes_drm_encoder_device(struct drm_encoder *encoder);
struct drm_connector *serdes_drm_bridge_connector_init(struct drm_encoder *encoder);
const struct drm_display_mode *serdes_drm_adjusted_mode(const struct drm_crtc_state *state);
enum device_link_state serdes_drm_link_status(const struct device_link *link);
void serdes_drm_proxy_lock_init(struct drm_panel *panel);
void serdes_drm_module_get(void);
void serdes_drm_module_put(void);
void serdes_drm_usleep_range(unsigned long min, unsigned long max);

enum {
	SERDES_DRM_LINK_AUTOPROBE_CONSUMER = DL_FLAG_AUTOPROBE_CONSUMER,
	SERDES_DRM_LINK_STATELESS = DL_FLAG_STATELESS,
};
