# SPDX-License-Identifier: GPL-2.0

include $(BR2_EXTERNAL_LVDS_SERDES_PATH)/package/lvds-serdes/lvds-serdes.mk

# Buildroot gives the kernel a HOSTCC with flags in it, which rustc takes for its own and
# refuses. Of two settings on make's command line, the later counts.
ifeq ($(BR2_PACKAGE_LVDS_SERDES),y)
LINUX_MAKE_FLAGS += \
	HOSTCC="$(HOSTCC_NOCCACHE)" \
	HOSTCFLAGS="$(patsubst -I%,-isystem %,$(HOST_CFLAGS))" \
	HOSTLDFLAGS="$(HOST_LDFLAGS)"
endif
