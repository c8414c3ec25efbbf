# SPDX-License-Identifier: GPL-2.0
#
# Stops an out-of-tree build at the first thing that the kernel or the tools
# lack, with the fix, before a compiler can report it less clearly. The kernel's
# interfaces are looked at next, by drivers/serdes/kapi/features.sh.

# $(call serdes-need,CONDITION,MESSAGE)
serdes-need = $(if $(strip $(1)),,$(error lvds-serdes: $(strip $(2))))
serdes-same = $(and $(findstring $(1),$(2)),$(findstring $(2),$(1)))

serdes-found = $(if $(1),'$(1)',not installed)

serdes-cc     := $(shell $(CC) --version 2>/dev/null | head -n 1)
serdes-rustc  := $(shell $(RUSTC) --version 2>/dev/null)

$(call serdes-need,$(CONFIG_RUST), \
	the kernel has no Rust support; rebuild it with CONFIG_RUST=y ('make rustavailable' there says what that needs))
$(call serdes-need,$(CONFIG_OF), \
	these drivers are described by a devicetree; rebuild the kernel with CONFIG_OF=y)
$(call serdes-need,$(shell test 0$(CONFIG_RUSTC_VERSION) -ge 108500 && echo y), \
	these drivers need Rust 1.85 or later; rebuild the kernel with a newer rustc than '$(CONFIG_RUSTC_VERSION_TEXT)')
$(call serdes-need,$(wildcard $(objtree)/rust/libkernel.rmeta), \
	$(abspath $(objtree)) lacks rust/libkernel.rmeta; name the kernel's full build directory)

$(call serdes-need,$(wildcard $(objtree)/arch/$(SRCARCH)/include/generated), \
	the kernel was not built for ARCH=$(ARCH); pass the ARCH that it was built with)
$(call serdes-need,$(call serdes-same,[$(CONFIG_CC_IS_CLANG)],[$(if $(findstring clang,$(serdes-cc)),y)]), \
	the kernel was built with '$(CONFIG_CC_VERSION_TEXT)' but $(CC) is $(call serdes-found,$(serdes-cc)); \
	pass the LLVM or CROSS_COMPILE that it was built with$(if $(CONFIG_CC_IS_CLANG), \
	(LLVM=1 uses clang and LLVM=-$(shell expr $(CONFIG_CLANG_VERSION) / 10000) that version by name)))
$(call serdes-need,$(call serdes-same,$(CONFIG_RUSTC_VERSION_TEXT),$(serdes-rustc)), \
	the kernel was built with '$(CONFIG_RUSTC_VERSION_TEXT)' but $(RUSTC) is $(call serdes-found,$(serdes-rustc)); \
	put the kernel's rustc first on PATH or pass it as RUSTC=)
$(call serdes-need,$(shell $(BINDGEN) --version 2>/dev/null), \
	$(BINDGEN) is missing; put the kernel's ('$(CONFIG_BINDGEN_VERSION_TEXT)') on PATH or pass it as BINDGEN=)

$(call serdes-need,$(if $(serdes-grafted),,y), \
	the kernel already has these drivers; choose them in its configuration or take them out with 'make ungraft')
$(call serdes-need,$(CONFIG_SERDES_KAPI)$(CONFIG_SERDES_WIRE)$(CONFIG_SERDES_SIM), \
	there is no driver to build; the bridges need CONFIG_DRM and the cameras need CONFIG_VIDEO_DEV with CONFIG_V4L2_FWNODE)

# $(call serdes-need-hidden,OPTION,AN OPTION THAT SELECTS IT,HOW TO DO WITHOUT)
serdes-need-hidden = $(call serdes-need,$(CONFIG_$(1)), \
	the kernel lacks CONFIG_$(1) and that option has no prompt; enable a driver that selects it \
	(such as CONFIG_$(2)) or use 'make graft' or pass $(3))

ifdef CONFIG_SERDES_KAPI_V4L2
$(foreach option,V4L2_FWNODE VIDEO_V4L2_SUBDEV_API, \
	$(call serdes-need-hidden,$(option),VIDEO_TC358743,SERDES_CAMERA=n))
endif

ifdef CONFIG_SERDES_KAPI_DRM
$(foreach option,DRM_KMS_HELPER DRM_PANEL_BRIDGE, \
	$(call serdes-need-hidden,$(option),DRM_LVDS_CODEC,SERDES_DISPLAY=n))
endif

ifeq ($(CONFIG_SERDES_KUNIT_TEST),y)
$(call serdes-need,$(filter y,$(CONFIG_KUNIT)), \
	CONFIG_SERDES_KUNIT_TEST=y needs a kernel with CONFIG_KUNIT=y)
endif
