# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/misc/linux,serdes-sim-panel.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Parallel panel of the virtual board for LVDS serializers and deserializers

maintainers:
  - The lvds-serdes project <maintainers@lvds-serdes.invalid>

description:
  A panel that exists only as software, and takes whatever timing its node gives.

allOf:
  - $ref: /schemas/display/panel/panel-dpi.yaml#

select:
  properties:
    compatible:
      contains:
        const: linux,serdes-sim-panel
  required:
    - compatible

properties:
  compatible:
    items:
      - const: linux,serdes-sim-panel
      - const: panel-dpi

required:
  - compatible

unevaluatedProperties: false

examples:
  - |
    panel {
        compatible = "linux,serdes-sim-panel", "panel-dpi";
        power-supply = <&reg_3v3>;

        panel-timing {
            clock-frequency = <25200000>;
            hactive = <640>;
            hback-porch = <48>;
            hfront-porch = <16>;
            hsync-len = <96>;
            vactive = <480>;
            vback-porch = <33>;
            vfront-porch = <10>;
            vsync-len = <2>;
        };
    };
