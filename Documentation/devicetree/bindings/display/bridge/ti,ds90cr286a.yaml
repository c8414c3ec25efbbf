# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/display/bridge/ti,ds90cr286a.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Texas Instruments DS90CR286A and DS90CR216A Channel Link receivers

maintainers:
  - The lvds-serdes project <maintainers@lvds-serdes.invalid>

description: |
  These receivers turn four (DS90CR286A) or three (DS90CR216A) LVDS lanes,
  clocked at 20 to 66 MHz, into parallel RGB that is valid on the rising clock
  edge. They have no control bus. For a display, the properties are those of
  lvds-decoder.

  With a bus-type in port 1 they carry a camera's bus instead. The DS90CR286A is
  then the receiver of a Camera Link base connection with one tap: its data
  lines 0 to 23 are the ports A, B and C, and LVAL, FVAL and DVAL stand for
  HSYNC, VSYNC and DE. Those of the DS90CR216A are RxOUT0 and up.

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

  ti,bus-format: true

  video-timing: true

  ports:
    $ref: /schemas/graph.yaml#/properties/ports

    properties:
      port@0:
        $ref: /schemas/graph.yaml#/$defs/port-base
        unevaluatedProperties: false
        description:
          LVDS input. Left out for a camera outside this system's control.

        properties:
          endpoint:
            $ref: /schemas/graph.yaml#/$defs/endpoint-base
            unevaluatedProperties: false

            properties:
              data-mapping:
                description:
                  The mapping that the wiring of the RxOUT pins decodes. The
                  default is jeida-24 for the DS90CR286A and jeida-18 for the
                  DS90CR216A. It means nothing for a camera.
                enum: [jeida-18, jeida-24, vesa-24]

      port@1:
        $ref: /schemas/graph.yaml#/$defs/port-base
        unevaluatedProperties: false
        description: Parallel output.

        properties:
          endpoint:
            $ref: /schemas/media/ti,serdes-camera.yaml#/$defs/endpoint
            unevaluatedProperties: false

            properties:
              link-frequencies:
                items:
                  minimum: 20000000
                  maximum: 66000000

              pclk-sample:
                const: 1

    required:
      - port@1

required:
  - compatible
  - ports

allOf:
  - $ref: /schemas/media/ti,serdes-camera.yaml#

  - if:
      not:
        properties:
          ports:
            properties:
              port@1:
                $ref: /schemas/media/ti,serdes-camera.yaml#/$defs/camera
    then:
      properties:
        ti,bus-format: false
        video-timing: false
        ports:
          required:
            - port@0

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
            port@1:
              properties:
                endpoint:
                  properties:
                    bus-width:
                      maximum: 16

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

  - |
    /* A Camera Link camera that runs by itself: one tap of 12 bits. */
    #include <dt-bindings/gpio/gpio.h>
    #include <dt-bindings/media/video-interfaces.h>

    deserializer {
        compatible = "ti,ds90cr286a";
        power-supply = <&reg_3v3>;
        powerdown-gpios = <&gpio 6 GPIO_ACTIVE_LOW>;
        ti,bus-format = "Y12_1X12";

        ports {
            #address-cells = <1>;
            #size-cells = <0>;

            port@1 {
                reg = <1>;

                endpoint {
                    bus-type = <MEDIA_BUS_TYPE_PARALLEL>;
                    bus-width = <12>;
                    remote-endpoint = <&capture_in>;
                };
            };
        };

        video-timing {
            clock-frequency = <40000000>;
            hactive = <1024>;
            hsync-len = <176>;
            vactive = <1024>;
            vsync-len = <26>;
        };
    };
...
