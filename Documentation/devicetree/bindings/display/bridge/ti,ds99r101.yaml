# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/display/bridge/ti,ds99r101.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Texas Instruments DS99R101 24-bit LVDS serializer

maintainers:
  - The lvds-serdes project <maintainers@lvds-serdes.invalid>

description:
  The DS99R101 sends 24 parallel bits, clocked at 3 to 40 MHz, over one pair to
  a DS99R102. For a display those bits are RGB666 with HSYNC, VSYNC and DE. With
  a bus-type in port 0 they are a camera's bus of up to 16 bits, from DIN0 up,
  and its syncs. It has no control bus.

properties:
  compatible:
    const: ti,ds99r101

  edge-gpios:
    description:
      The TRFB pin, unless it is strapped. Asserted selects the rising edge.
    maxItems: 1

  enable-gpios:
    description: The active-high DEN pin.
    maxItems: 1

  power-supply:
    description: The 3.3 V supply of all VDD pins.

  powerdown-gpios:
    description: The active-low TPWDNB pin.
    maxItems: 1

  vodsel-gpios:
    description:
      The VODSEL pin, unless it is strapped. Asserted selects the high swing.
    maxItems: 1

  ti,high-swing:
    type: boolean
    description:
      The cable needs an output swing of 750 mV rather than 400 mV.

  ti,bus-format: true

  video-timing: true

  ports:
    $ref: /schemas/graph.yaml#/properties/ports

    properties:
      port@0:
        $ref: /schemas/graph.yaml#/$defs/port-base
        unevaluatedProperties: false
        description:
          Parallel input. Its endpoint has no remote-endpoint for a camera
          outside this system's control.

        properties:
          endpoint:
            $ref: /schemas/media/ti,serdes-camera.yaml#/$defs/endpoint
            unevaluatedProperties: false

            properties:
              bus-width:
                maximum: 16

              link-frequencies:
                items:
                  minimum: 3000000
                  maximum: 40000000

              pclk-sample:
                description:
                  Clock edge that latches the data, falling (0) or rising (1).
                  Without edge-gpios it states how TRFB is strapped.
                enum: [0, 1]
                default: 1

      port@1:
        $ref: /schemas/graph.yaml#/properties/port
        description: Serial output.

    required:
      - port@0
      - port@1

required:
  - compatible
  - ports

dependencies:
  ti,high-swing: [vodsel-gpios]

allOf:
  - $ref: /schemas/media/ti,serdes-camera.yaml#

  - if:
      not:
        properties:
          ports:
            properties:
              port@0:
                $ref: /schemas/media/ti,serdes-camera.yaml#/$defs/camera
    then:
      properties:
        ti,bus-format: false
        video-timing: false

additionalProperties: false

examples:
  - |
    #include <dt-bindings/gpio/gpio.h>

    bridge {
        compatible = "ti,ds99r101";
        enable-gpios = <&gpio 1 GPIO_ACTIVE_HIGH>;
        power-supply = <&reg_3v3>;
        powerdown-gpios = <&gpio 0 GPIO_ACTIVE_LOW>;
        vodsel-gpios = <&gpio 2 GPIO_ACTIVE_HIGH>;
        ti,high-swing;

        ports {
            #address-cells = <1>;
            #size-cells = <0>;

            port@0 {
                reg = <0>;

                endpoint {
                    pclk-sample = <0>;
                    remote-endpoint = <&dpi_out>;
                };
            };

            port@1 {
                reg = <1>;

                endpoint {
                    remote-endpoint = <&deserializer_in>;
                };
            };
        };
    };

  - |
    /* A sensor with ten data lines. */
    #include <dt-bindings/gpio/gpio.h>
    #include <dt-bindings/media/video-interfaces.h>

    serializer {
        compatible = "ti,ds99r101";
        powerdown-gpios = <&gpio 0 GPIO_ACTIVE_LOW>;

        ports {
            #address-cells = <1>;
            #size-cells = <0>;

            port@0 {
                reg = <0>;

                endpoint {
                    bus-type = <MEDIA_BUS_TYPE_PARALLEL>;
                    bus-width = <10>;
                    hsync-active = <1>;
                    pclk-sample = <0>;
                    remote-endpoint = <&sensor_out>;
                    vsync-active = <0>;
                };
            };

            port@1 {
                reg = <1>;

                endpoint {
                    remote-endpoint = <&camera_cable>;
                };
            };
        };
    };
...
