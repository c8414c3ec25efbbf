# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/display/bridge/ti,ds90c387r.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Texas Instruments DS90C387R OpenLDI transmitter

maintainers:
  - The lvds-serdes project <maintainers@lvds-serdes.invalid>

description:
  The DS90C387R turns one or two 12-bit double-data-rate RGB ports into one or
  two OpenLDI (LVDS) links, each clocked at 25 to 85 MHz. With I2CSEL high it is
  set up over I2C and its node is a child of that bus. With I2CSEL low it is set
  up by pins alone, its node has no reg, and the properties state how those pins
  are strapped.

properties:
  compatible:
    const: ti,ds90c387r

  reg:
    description: I2C address, of which pins A2 to A0 set the low three bits.
    items:
      - minimum: 0x38
        maximum: 0x3f

  interrupts:
    description: The open-drain MSEN output, low while an event is pending.
    maxItems: 1

  power-supply:
    description: The 3.3 V supply of all VCC pins.

  powerdown-gpios:
    description: The active-low PD pin.
    maxItems: 1

  ti,dc-balance:
    type: boolean
    description:
      The BAL pin is high, so the lanes are DC-balanced. Only a DS90CF388, on
      its own or inside a panel, can decode them.

  ti,dc-coupled:
    type: boolean
    description:
      The link has no series capacitors and its receiver is powered even while
      the display is off, so the transmitter can sense whether it is plugged in.

  ti,ddr-converter:
    type: boolean
    description:
      Logic in front of the chip takes one RGB888 pixel a clock on 24 lines, and
      makes the double-data-rate halves for one or both ports. It samples on the
      edge that pclk-sample in the source's endpoint names, by default the rising
      one. The endpoint in port@0 still describes the chip's own pins.

  ti,differential-clock:
    type: boolean
    description:
      The input clock is a differential pair on CLKINP and CLKINM. Otherwise it
      is single-ended, which limits it to 65 MHz.

  ti,no-hsync:
    type: boolean
    description:
      The link must carry a constant low in place of HSYNC, because that input
      is not driven or the sink needs it so.

  ti,no-vsync:
    type: boolean
    description:
      The link must carry a constant low in place of VSYNC, because that input
      is not driven or the sink needs it so.

  ports:
    $ref: /schemas/graph.yaml#/properties/ports

    properties:
      port@0:
        $ref: /schemas/graph.yaml#/$defs/port-base
        unevaluatedProperties: false
        description: Parallel input.

        properties:
          endpoint:
            $ref: /schemas/graph.yaml#/$defs/endpoint-base
            unevaluatedProperties: false

            properties:
              bus-width:
                description:
                  Data lines in use. One 12-bit port feeds each link, so the
                  default is 24 if port@2 is connected and 12 if it is not.
                enum: [12, 24]

              data-enable-active:
                description:
                  Level of DE during active video, as strapped on R_FDE.
                enum: [0, 1]
                default: 1

              pclk-sample:
                description:
                  Clock edge that latches the first half of a pixel, falling (0)
                  or rising (1). The other edge latches the second half.
                enum: [0, 1]
                default: 0

      port@1:
        $ref: /schemas/graph.yaml#/$defs/port-base
        unevaluatedProperties: false
        description:
          LVDS output on lanes A0 to A3. In a dual link it carries the odd
          pixels, counting from one, and that order is fixed.

        properties:
          endpoint:
            $ref: /schemas/graph.yaml#/$defs/endpoint-base
            unevaluatedProperties: false

            properties:
              data-mapping:
                description:
                  What the board puts on each link. The datasheet's wiring gives
                  jeida-24, which also serves a jeida-18 sink. jeida-18 means
                  that the fourth lane is not wired. vesa-24 means that the
                  colour bits are permuted before they reach the chip.
                enum: [jeida-18, jeida-24, vesa-24]
                default: jeida-24

      port@2:
        $ref: /schemas/graph.yaml#/properties/port
        description:
          LVDS output on lanes A4 to A7, for the even pixels of a dual link. It
          leads to the same device as port@1.

    required:
      - port@0
      - port@1

required:
  - compatible
  - ports

dependencies:
  interrupts: [reg, 'ti,dc-coupled']
  ti,dc-coupled: [reg]
  ti,no-hsync: [reg]
  ti,no-vsync: [reg]

allOf:
  - if:
      properties:
        ports:
          properties:
            port@2:
              required:
                - endpoint
          required:
            - port@2
    then:
      properties:
        ports:
          properties:
            port@0:
              properties:
                endpoint:
                  properties:
                    bus-width:
                      const: 24
    else:
      properties:
        ports:
          properties:
            port@0:
              properties:
                endpoint:
                  properties:
                    bus-width:
                      const: 12

additionalProperties: false

examples:
  - |
    #include <dt-bindings/gpio/gpio.h>
    #include <dt-bindings/interrupt-controller/irq.h>

    i2c {
        #address-cells = <1>;
        #size-cells = <0>;

        bridge@38 {
            compatible = "ti,ds90c387r";
            reg = <0x38>;
            interrupts-extended = <&gpio 5 IRQ_TYPE_LEVEL_LOW>;
            power-supply = <&reg_3v3>;
            powerdown-gpios = <&gpio 4 GPIO_ACTIVE_LOW>;
            ti,dc-coupled;
            ti,differential-clock;

            ports {
                #address-cells = <1>;
                #size-cells = <0>;

                port@0 {
                    reg = <0>;

                    endpoint {
                        bus-width = <24>;
                        pclk-sample = <1>;
                        remote-endpoint = <&dpi_out>;
                    };
                };

                port@1 {
                    reg = <1>;

                    endpoint {
                        data-mapping = "jeida-24";
                        remote-endpoint = <&panel_odd_in>;
                    };
                };

                port@2 {
                    reg = <2>;

                    endpoint {
                        remote-endpoint = <&panel_even_in>;
                    };
                };
            };
        };
    };

  - |
    bridge {
        compatible = "ti,ds90c387r";

        ports {
            #address-cells = <1>;
            #size-cells = <0>;

            port@0 {
                reg = <0>;

                endpoint {
                    remote-endpoint = <&dpi_out>;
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
