# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/display/bridge/ti,ds99r102.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Texas Instruments DS99R102 24-bit LVDS deserializer

maintainers:
  - The lvds-serdes project <maintainers@lvds-serdes.invalid>

description:
  The DS99R102 recovers 24 parallel bits and their 3 to 40 MHz clock from the
  one pair that a DS99R101 drives. For a display those bits are RGB666 with
  HSYNC, VSYNC and DE. With a bus-type in port 1 they are a camera's bus of up
  to 16 bits, from ROUT0 up, and its syncs. It has no control bus.

properties:
  compatible:
    const: ti,ds99r102

  edge-gpios:
    description:
      The RRFB pin, unless it is strapped. Asserted selects the rising edge.
    maxItems: 1

  enable-gpios:
    description: The active-high REN pin.
    maxItems: 1

  lock-gpios:
    description:
      The active-high LOCK output. It floats while the chip is powered down.
    maxItems: 1

  power-supply:
    description: The 3.3 V supply of all VDD pins.

  powerdown-gpios:
    description: The active-low RPWDNB pin.
    maxItems: 1

  ti,bus-format: true

  video-timing: true

  ports:
    $ref: /schemas/graph.yaml#/properties/ports

    properties:
      port@0:
        $ref: /schemas/graph.yaml#/properties/port
        description:
          Serial input. Left out for a camera whose serializer is outside this
          system's control.

      port@1:
        $ref: /schemas/graph.yaml#/$defs/port-base
        unevaluatedProperties: false
        description: Parallel output.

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
                  Clock edge on which the sink is to sample the data, falling (0)
                  or rising (1). Without edge-gpios it states how RRFB is
                  strapped.
                enum: [0, 1]
                default: 1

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

additionalProperties: false

examples:
  - |
    #include <dt-bindings/gpio/gpio.h>

    bridge {
        compatible = "ti,ds99r102";
        enable-gpios = <&gpio 9 GPIO_ACTIVE_HIGH>;
        lock-gpios = <&gpio 10 GPIO_ACTIVE_HIGH>;
        power-supply = <&reg_3v3>;
        powerdown-gpios = <&gpio 8 GPIO_ACTIVE_LOW>;

        ports {
            #address-cells = <1>;
            #size-cells = <0>;

            port@0 {
                reg = <0>;

                endpoint {
                    remote-endpoint = <&serializer_out>;
                };
            };

            port@1 {
                reg = <1>;

                endpoint {
                    pclk-sample = <1>;
                    remote-endpoint = <&panel_in>;
                };
            };
        };
    };

  - |
    /* A camera head that runs by itself, and whose format user space gives. */
    #include <dt-bindings/gpio/gpio.h>
    #include <dt-bindings/media/video-interfaces.h>

    deserializer {
        compatible = "ti,ds99r102";
        lock-gpios = <&gpio 10 GPIO_ACTIVE_HIGH>;
        powerdown-gpios = <&gpio 8 GPIO_ACTIVE_LOW>;

        ports {
            #address-cells = <1>;
            #size-cells = <0>;

            port@1 {
                reg = <1>;

                endpoint {
                    bus-type = <MEDIA_BUS_TYPE_PARALLEL>;
                    bus-width = <8>;
                    hsync-active = <1>;
                    remote-endpoint = <&capture_in>;
                    vsync-active = <0>;
                };
            };
        };
    };
...
