/* SPDX-License-Identifier: GPL-2.0 */
/* For C files: what the newest DRM headers have and this kernel's may not. Include it last. */

#ifndef SERDES_BACKPORTS_DRM_H
#define SERDES_BACKPORTS_DRM_H

#include <drm/drm_atomic.h>
#include <drm/drm_bridge.h>

#ifndef SERDES_HAS_ATOMIC_COMMIT
#define drm_atomic_commit drm_atomic_state
#endif

#ifndef SERDES_HAS_FIND_AND_GET_BRIDGE
/* The bridge could go between the two calls, as it could under any caller in such a kernel. */
static inline struct drm_bridge *of_drm_find_and_get_bridge(struct device_node *np)
{
	return drm_bridge_get(of_drm_find_bridge(np));
}
#endif

#endif
