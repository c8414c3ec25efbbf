# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/misc/linux,serdes-sim-supply.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Supply of the virtual board for LVDS serializers and deserializers

maintainers:
  - The lvds-serdes project <maintainers@lvds-serdes.invalid>

description:
  A regulator that exists only as software. A line of the board switches it, and
  it fails when that line does.

allOf:
  - $ref: /schemas/regulator/regulator.yaml#

properties:
  compatible:
    const: linux,serdes-sim-supply

  gpio:
    maxItems: 1

  enable-active-high:
    type: boolean
    description: Ignored, so that a fixed regulator's node can be taken over.

required:
  - compatible
  - gpio

unevaluatedProperties: false

examples:
  - |
    #include <dt-bindings/gpio/gpio.h>

    regulator {
        compatible = "linux,serdes-sim-supply";
        gpio = <&gpio 5 GPIO_ACTIVE_HIGH>;
        regulator-name = "rx";
    };
