# SPDX-License-Identifier: GPL-2.0
#
# Stands in for Buildroot: its folders, and the commands that its rules for the kernel and for
# kernel-module packages run. Takes BR2_CONFIG, BR2_EXTERNAL, O, LINUX_DIR and TARGET_CROSS.

# The kernel's make must see only what it is given below.
MAKEOVERRIDES :=
unexport O
include $(BR2_CONFIG)

define sep


endef

HOST_DIR := $(O)/host
HOSTCC_NOCCACHE := /usr/bin/gcc
HOST_CFLAGS := -O2 -I$(HOST_DIR)/include
HOST_LDFLAGS := -L$(HOST_DIR)/lib -Wl,-rpath,$(HOST_DIR)/lib

LINUX_MAKE_FLAGS = HOSTCC="$(HOSTCC_NOCCACHE) -O2 -isystem $(HOST_DIR)/include $(HOST_LDFLAGS)" \
	ARCH=arm64 KCFLAGS=-Wno-attribute-alias INSTALL_MOD_PATH=$(O)/target \
	CROSS_COMPILE="$(TARGET_CROSS)" WERROR=0 REGENERATE_PARSERS=1 DEPMOD=true
linux-make = PATH="$(HOST_DIR)/bin:$(HOST_DIR)/sbin:$$PATH" BR_BINARIES_DIR=$(O)/images \
	$(MAKE) -C $(LINUX_DIR) $(LINUX_MAKE_FLAGS)

KCONFIG_ENABLE_OPT = grep -q '^$(1)=[ym]' $(LINUX_DIR)/.config || \
	{ sed -i '/\<$(1)\>/d' $(LINUX_DIR)/.config && echo $(1)=y >>$(LINUX_DIR)/.config; }

kernel-module = has-modules := y
generic-package = LVDS_SERDES_PKGDIR := $(dir $(lastword $(MAKEFILE_LIST)))

BR2_EXTERNAL_$(shell sed -n 's/^name: *//p' $(BR2_EXTERNAL)/external.desc)_PATH := $(BR2_EXTERNAL)
include $(BR2_EXTERNAL)/external.mk

package := lvds-serdes-$(LVDS_SERDES_VERSION)
folder := $(O)/build/$(package)

linux-configure:
	$(if $(has-modules),$(call KCONFIG_ENABLE_OPT,CONFIG_MODULES))
	$(LVDS_SERDES_LINUX_CONFIG_FIXUPS)
	+$(linux-make) olddefconfig

linux-prepare:
	+$(linux-make) modules_prepare

extract:
	test $(LVDS_SERDES_SITE_METHOD) = file
	mkdir -p $(folder)
	tar -C $(folder) --strip-components=1 -xzf $(LVDS_SERDES_SITE)/$(package).tar.gz
	cd $(folder) && ls $(LVDS_SERDES_LICENSE_FILES)

modules modules_install:
	+$(linux-make) $(LVDS_SERDES_MODULE_MAKE_OPTS) PWD=$(folder)/. M=$(folder)/. $@
