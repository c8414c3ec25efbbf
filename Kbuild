# SPDX-License-Identifier: GPL-2.0
#
# Out-of-tree build. There is no Kconfig step here, so this file decides what
# drivers/serdes/Kconfig would: every driver whose subsystem the kernel has.
# Any symbol can be set on the command line, as in CONFIG_VIDEO_DS90UR910Q=n.

serdes-if = $(if $(filter y m,$(1)),m)

export CONFIG_VIDEO_DS90UR910Q  ?= $(and $(filter y,$(CONFIG_I2C)),$(call serdes-if,$(CONFIG_VIDEO_DEV)))
export CONFIG_DRM_TI_DS90C387R  ?= $(call serdes-if,$(CONFIG_DRM))
export CONFIG_DRM_TI_DS90CR2X6A ?= $(call serdes-if,$(CONFIG_DRM))
export CONFIG_DRM_TI_DS99R10X   ?= $(call serdes-if,$(CONFIG_DRM))

export CONFIG_SERDES_KAPI_V4L2 := $(call serdes-if,$(CONFIG_VIDEO_DS90UR910Q))
export CONFIG_SERDES_KAPI_DRM  := $(call serdes-if,$(CONFIG_DRM_TI_DS90C387R) \
				    $(CONFIG_DRM_TI_DS90CR2X6A) $(CONFIG_DRM_TI_DS99R10X))
export CONFIG_SERDES_KAPI      := $(call serdes-if,$(CONFIG_SERDES_KAPI_V4L2) $(CONFIG_SERDES_KAPI_DRM))

obj-m += drivers/serdes/
