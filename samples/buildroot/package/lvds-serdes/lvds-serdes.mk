# SPDX-License-Identifier: GPL-2.0
################################################################################
#
# lvds-serdes
#
################################################################################

LVDS_SERDES_VERSION = 0.1.0
# The tarball of `make dist`, beside this file.
LVDS_SERDES_SITE = $(LVDS_SERDES_PKGDIR)
LVDS_SERDES_SITE_METHOD = file
LVDS_SERDES_LICENSE = GPL-2.0
LVDS_SERDES_LICENSE_FILES = COPYING

LVDS_SERDES_LINUX_OPTIONS = RUST OF I2C

# VIDEO_CAMERA_SENSOR and DRM_LVDS_CODEC are enabled for the hidden options that they select.
ifeq ($(BR2_PACKAGE_LVDS_SERDES_CAMERA),y)
LVDS_SERDES_LINUX_OPTIONS += MEDIA_SUPPORT MEDIA_CAMERA_SUPPORT VIDEO_DEV VIDEO_CAMERA_SENSOR
LVDS_SERDES_MODULE_MAKE_OPTS += CONFIG_VIDEO_DS90UR910Q=m CONFIG_VIDEO_SERDES_CAMERA=m
else
LVDS_SERDES_MODULE_MAKE_OPTS += SERDES_CAMERA=n
endif

ifeq ($(BR2_PACKAGE_LVDS_SERDES_DISPLAY),y)
LVDS_SERDES_LINUX_OPTIONS += DRM DRM_LVDS_CODEC
LVDS_SERDES_MODULE_MAKE_OPTS += \
	CONFIG_DRM_TI_DS90C387R=m \
	CONFIG_DRM_TI_DS90CR2X6A=m \
	CONFIG_DRM_TI_DS99R10X=m
else
LVDS_SERDES_MODULE_MAKE_OPTS += SERDES_DISPLAY=n
endif

define LVDS_SERDES_LINUX_CONFIG_FIXUPS
	$(foreach option,$(LVDS_SERDES_LINUX_OPTIONS),\
		$(call KCONFIG_ENABLE_OPT,CONFIG_$(option))$(sep))
endef

$(eval $(kernel-module))
$(eval $(generic-package))
