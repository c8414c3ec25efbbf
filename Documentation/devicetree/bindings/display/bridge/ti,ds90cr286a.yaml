# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/display/bridge/ti,ds90cr286a.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Texas Instruments DS90CR286A and DS90CR216A Channel Link receivers

maintainers:
  - The lvds-serdes project <maintainers@lvds-serdes.invalid>

description:
  These receivers turn four (DS90CR286A) or three (DS90CR216A) LVDS lanes,
  clocked at 20 to 66 MHz, into parallel RGB that is valid on the rising clock
  edge. They have no control bus. The properties are those of lvds-decoder.

properties:
  compatible:
    enum:
      - ti,ds90cr216a
      - ti,ds90cr286a

  power-supply:
    description: The 3.3 V supply of all VCC pins.

  powerdown-gpios:
    description: The active-low PWR DWN pin.
    maxItems: 1

  ports:
    $ref: /schemas/graph.yaml#/properties/ports

    properties:
      port@0:
        $ref: /schemas/graph.yaml#/$defs/port-base
        unevaluatedProperties: false
        description: LVDS input.

        properties:
          endpoint:
            $ref: /schemas/graph.yaml#/$defs/endpoint-base
            unevaluatedProperties: false

            properties:
              data-mapping:
                description:
                  The mapping that the wiring of the RxOUT pins decodes. The
                  default is jeida-24 for the DS90CR286A and jeida-18 for the
                  DS90CR216A.
                enum: [jeida-18, jeida-24, vesa-24]

      port@1:
        $ref: /schemas/graph.yaml#/properties/port
        description: Parallel output.

    required:
      - port@0
      - port@1

required:
  - compatible
  - ports

allOf:
  - if:
      properties:
        compatible:
          contains:
            const: ti,ds90cr216a
    then:
      properties:
        ports:
          properties:
            port@0:
              properties:
                endpoint:
                  properties:
                    data-mapping:
                      const: jeida-18

additionalProperties: false

examples:
  - |
    #include <dt-bindings/gpio/gpio.h>

    bridge {
        compatible = "ti,ds90cr286a";
        power-supply = <&reg_3v3>;
        powerdown-gpios = <&gpio 6 GPIO_ACTIVE_LOW>;

        ports {
            #address-cells = <1>;
            #size-cells = <0>;

            port@0 {
                reg = <0>;

                endpoint {
                    data-mapping = "jeida-24";
                    remote-endpoint = <&lvds_out>;
                };
            };

            port@1 {
                reg = <1>;

                endpoint {
                    remote-endpoint = <&panel_in>;
                };
            };
        };
    };
...
