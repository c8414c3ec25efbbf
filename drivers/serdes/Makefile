# SPDX-License-Identifier: GPL-2.0
#
# Kbuild cannot order crates that lie in different directories, so every module
# of the set is built from here, wherever its source is.

include $(src)/Makefile.crates

$(call crate-library,kapi/backports/backports.o)
$(call crate-bindings,kapi/backports/backports.o)
# It is in no module, and bindgen does not mark the functions that it writes as inline.
RUSTFLAGS_kapi/backports/backports.o += -Zcross-crate-inline-threshold=always

$(call crate-library,wire/wire.o)
$(call crate-library,kapi/core/kapi.o)
$(call crate-library,kapi/kms/kapi_kms.o,kapi)
$(call crate-library,kapi/v4l2/kapi_v4l2.o,kapi)
$(call crate-library,family/display/kapi_drm.o,wire kapi kapi_kms)
$(call crate-library,family/pins/pins.o,wire kapi)
# It is in no module either.
RUSTFLAGS_family/pins/pins.o += -Zcross-crate-inline-threshold=always
$(call crate-bindings,kapi/core/kapi.o kapi/kms/kapi_kms.o kapi/v4l2/kapi_v4l2.o)

# Built in, modules start in the order of these lines.
obj-$(CONFIG_SERDES_WIRE)	+= serdes_wire.o
serdes_wire-y			:= wire/wire.o wire/wire_exports_generated.o wire/module.o
# It has no unsafe code for KASAN to find fault with, and whole frames go through it.
# rustc refuses to mix crates with and without a sanitizer, so only the checks are left out.
no-kasan-checks			:= $(if $(CONFIG_KASAN),$(addprefix -Cllvm-args=-asan-instrument-,reads=0 writes=0))
RUSTFLAGS_wire/wire.o		+= $(no-kasan-checks) $(crate-fast)

ifdef CONFIG_SERDES_KUNIT_TEST
obj-$(CONFIG_SERDES_WIRE)	+= serdes_wire_kunit.o
endif
serdes_wire_kunit-y		:= wire/vectors/serdes_wire_kunit.o

obj-$(CONFIG_SERDES_SAMPLE)	+= serdes_wire_sample.o
serdes_wire_sample-y		:= ../../samples/serdes/serdes_wire_sample.o

$(call crate-uses,$(serdes_wire_kunit-y) $(serdes_wire_sample-y),wire)

obj-$(CONFIG_SERDES_KAPI)	+= serdes_kapi.o
serdes_kapi-y			:= $(addprefix kapi/core/,kapi.o kapi_exports_generated.o helpers.o)

obj-$(CONFIG_SERDES_KAPI_DRM)	+= serdes_kapi_drm.o
serdes_kapi_drm-y		:= $(addprefix kapi/kms/,kapi_kms.o kapi_kms_exports_generated.o helpers.o) \
				   $(addprefix family/display/,kapi_drm.o kapi_drm_exports_generated.o)
# It names C's enums for CFI, as the kernel's own bindings do.
$(obj)/kapi/kms/kapi_kms.o: private rust_common_cmd += -Zallow-features=$(rust_allowed_features),cfi_encoding

obj-$(CONFIG_SERDES_KAPI_V4L2)	+= serdes_kapi_v4l2.o
serdes_kapi_v4l2-y		:= $(addprefix kapi/v4l2/,kapi_v4l2.o kapi_v4l2_exports_generated.o helpers.o)

obj-$(CONFIG_VIDEO_DS90UR910Q)	+= ds90ur910q.o
ds90ur910q-y			:= ../media/i2c/ds90ur910q/ds90ur910q.o
$(call crate-uses,$(ds90ur910q-y),wire kapi kapi_v4l2)

obj-$(CONFIG_VIDEO_SERDES_CAMERA) += serdes_camera.o
serdes_camera-y			:= ../media/platform/ti/serdes_camera/serdes_camera.o
$(call crate-uses,$(serdes_camera-y),wire kapi kapi_v4l2 pins)

obj-$(CONFIG_DRM_TI_DS90C387R)	+= ds90c387r.o
ds90c387r-y			:= ../gpu/drm/bridge/ds90c387r/ds90c387r.o

obj-$(CONFIG_DRM_TI_DS90CR2X6A)	+= ds90cr2x6a.o
ds90cr2x6a-y			:= ../gpu/drm/bridge/ds90cr2x6a/ds90cr2x6a.o

obj-$(CONFIG_DRM_TI_DS99R10X)	+= ds99r10x.o
ds99r10x-y			:= ../gpu/drm/bridge/ds99r10x/ds99r10x.o

$(call crate-uses,$(ds90c387r-y) $(ds90cr2x6a-y) $(ds99r10x-y),wire kapi kapi_drm)
$(call crate-uses,$(ds90cr2x6a-y) $(ds99r10x-y),pins)

obj-$(CONFIG_SERDES_SAMPLE_BRIDGE) += serdes_bridge_sample.o
serdes_bridge_sample-y		:= ../../samples/serdes/serdes_bridge_sample.o
$(call crate-uses,$(serdes_bridge_sample-y),kapi kapi_kms)

obj-$(CONFIG_SERDES_SAMPLE_SENSOR) += serdes_sensor_sample.o
serdes_sensor_sample-y		:= ../../samples/serdes/serdes_sensor_sample.o
$(call crate-uses,$(serdes_sensor_sample-y),kapi kapi_v4l2)

obj-$(CONFIG_SERDES_SIM)	+= serdes_slow_panel.o
serdes_slow_panel-y		:= sim/slow_panel.o

obj-$(CONFIG_SERDES_SIM)	+= serdes_sim.o
serdes_sim-y			:= sim/serdes_sim.o $(addprefix sim/soc/,board.o capture.o csi.o \
				   display.o dphy.o files.o formats.o forward.o gpio.o i2c.o \
				   overlay.o parallel.o port.o sensor.o source.o)
serdes_sim-$(CONFIG_REGULATOR)	+= sim/soc/supply.o
$(call crate-uses,sim/serdes_sim.o,wire)
$(call crate-bindings,sim/serdes_sim.o)
RUSTFLAGS_sim/serdes_sim.o	+= $(no-kasan-checks) $(crate-fast)

include $(src)/Makefile.features
