// SPDX-License-Identifier: GPL-2.0
/*
 * A bridge that has the EDID of the connector behind it, as an HDMI transmitter
 * with DDC pins of its own has. The one mode is 128x120 at 30 MHz.
 */

#include <drm/drm_atomic_state_helper.h>
#include <drm/drm_bridge.h>
#include <drm/drm_edid.h>

#include "controller.h"

struct rig_edid {
	struct drm_bridge bridge;
	struct drm_bridge *next;
};

static const struct drm_edid *rig_edid_read(struct drm_bridge *bridge,
					    struct drm_connector *connector)
{
	struct edid edid = {
		.header = { 0x00, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0x00 },
		.version = 1,
		.revision = 4,
		.input = DRM_EDID_INPUT_DIGITAL,
		.detailed_timings[0] = {
			.pixel_clock = cpu_to_le16(3000),
			.data.pixel_data = {
				.hactive_lo = 128,
				.hblank_lo = 200,
				.vactive_lo = 120,
				.vblank_lo = 200,
				.hsync_offset_lo = 40,
				.hsync_pulse_width_lo = 40,
				.vsync_offset_pulse_width_lo = 0x44,
			},
		},
	};

	for (size_t i = 0; i < offsetof(struct edid, checksum); i++)
		edid.checksum -= ((const u8 *)&edid)[i];

	return drm_edid_alloc(&edid, sizeof(edid));
}

static int rig_edid_attach(struct drm_bridge *bridge, struct drm_encoder *encoder,
			   enum drm_bridge_attach_flags flags)
{
	return drm_bridge_attach(encoder, container_of(bridge, struct rig_edid, bridge)->next,
				 bridge, flags);
}

static const struct drm_bridge_funcs rig_edid_funcs = {
	.attach = rig_edid_attach,
	.edid_read = rig_edid_read,
	.atomic_duplicate_state = drm_atomic_helper_bridge_duplicate_state,
	.atomic_destroy_state = drm_atomic_helper_bridge_destroy_state,
#ifdef RIG_HAS_CREATE_STATE
	.atomic_create_state = drm_atomic_helper_bridge_create_state,
#else
	.atomic_reset = drm_atomic_helper_bridge_reset,
#endif
};

static int rig_edid_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	struct rig_edid *edid;

	edid = devm_drm_bridge_alloc(dev, struct rig_edid, bridge, &rig_edid_funcs);
	if (IS_ERR(edid))
		return PTR_ERR(edid);

	edid->next = devm_drm_of_get_bridge(dev, dev->of_node, 1, 0);
	if (IS_ERR(edid->next))
		return PTR_ERR(edid->next);

	edid->bridge.of_node = dev->of_node;
	edid->bridge.ops = DRM_BRIDGE_OP_EDID;

	return devm_drm_bridge_add(dev, &edid->bridge);
}

static const struct of_device_id rig_edid_of_match[] = {
	{ .compatible = "linux,serdes-rig-edid" },
	{ }
};

struct platform_driver rig_edid_driver = {
	.probe = rig_edid_probe,
	.driver = {
		.name = "serdes-rig-edid",
		.of_match_table = rig_edid_of_match,
		.suppress_bind_attrs = true,
	},
};
