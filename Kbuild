# SPDX-License-Identifier: GPL-2.0
#
# Out-of-tree build. There is no Kconfig step here, so this file decides what
# drivers/serdes/Kconfig would: every driver whose subsystem the kernel has.
# SERDES_CAMERA=n or SERDES_DISPLAY=n leaves out one side, and any symbol can be
# set on the command line, as in CONFIG_DRM_TI_DS99R10X=n.

serdes-if = $(if $(filter y m,$(1)),m)

serdes-grafted := $(CONFIG_SERDES_KAPI)
serdes-camera  := $(if $(filter n,$(SERDES_CAMERA)),,$(CONFIG_VIDEO_DEV))
serdes-display := $(if $(filter n,$(SERDES_DISPLAY)),,$(CONFIG_DRM))

export CONFIG_VIDEO_DS90UR910Q  ?= $(call serdes-if,$(if $(CONFIG_I2C),$(serdes-camera)))
export CONFIG_VIDEO_SERDES_CAMERA ?= $(call serdes-if,$(if $(CONFIG_V4L2_FWNODE),$(serdes-camera)))
export CONFIG_DRM_TI_DS90C387R  ?= $(call serdes-if,$(if $(CONFIG_I2C),$(serdes-display)))
export CONFIG_DRM_TI_DS90CR2X6A ?= $(call serdes-if,$(serdes-display))
export CONFIG_DRM_TI_DS99R10X   ?= $(call serdes-if,$(serdes-display))

export CONFIG_SERDES_KAPI_V4L2 := $(call serdes-if,$(CONFIG_VIDEO_DS90UR910Q) \
				    $(CONFIG_VIDEO_SERDES_CAMERA) $(CONFIG_SERDES_SAMPLE_SENSOR))
export CONFIG_SERDES_KAPI_DRM  := $(call serdes-if,$(CONFIG_DRM_TI_DS90C387R) \
				    $(CONFIG_DRM_TI_DS90CR2X6A) $(CONFIG_DRM_TI_DS99R10X) \
				    $(CONFIG_SERDES_SAMPLE_BRIDGE))
export CONFIG_SERDES_KAPI      := $(call serdes-if,$(CONFIG_SERDES_KAPI_V4L2) $(CONFIG_SERDES_KAPI_DRM))

# `make clean` reads this file too, without the kernel's configuration.
ifdef CONFIG_CC_VERSION_TEXT
include $(src)/scripts/kbuild/prerequisites.mk
endif

obj-m += drivers/serdes/
