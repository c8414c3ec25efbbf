# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/media/i2c/ti,ds90ur910q.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Texas Instruments DS90UR910Q FPD-Link II to MIPI CSI-2 converter

maintainers:
  - The lvds-serdes project <maintainers@lvds-serdes.invalid>

description:
  The DS90UR910Q recovers 18- or 24-bit RGB video with a pixel clock of 10 to
  75 MHz from one FPD-Link II pair, and sends it as RGB888 over two MIPI CSI-2
  data lanes. The CSI-2 clock is six times the recovered pixel clock. The link
  has no back channel, and the chip does not report the timing that it receives.

  The I2C bus is optional. Without it the chip runs from its straps and pins,
  and its node has no reg.

properties:
  compatible:
    const: ti,ds90ur910q

  reg:
    description: Selected by the ID[1:0] pins.
    enum: [0x36, 0x37, 0x3c, 0x3d]

  vdd-supply:
    description: 1.8 V for the VDDL, VDDA, VDDP and VDDCSI pins.

  vddio-supply:
    description: 1.8 V or 3.3 V for the VDDIO pin.

  powerdown-gpios:
    description: Drives the PDB pin, which is active low.
    maxItems: 1

  lock-gpios:
    description: Reads the LOCK pin, which is active high.
    maxItems: 1

  pass-gpios:
    description: Reads the PASS pin, which is active high.
    maxItems: 1

  bist-gpios:
    description: Drives the BISTEN pin, which is active high.
    maxItems: 1

  vsync-active:
    description: Level of the serializer's VS input during the sync pulse.
    $ref: /schemas/types.yaml#/definitions/uint32
    enum: [0, 1]
    default: 0

  data-enable-active:
    description:
      Level of the serializer's DE input during active pixels. Without the
      property the chip keeps its own setting, which suits an active-high DE.
    $ref: /schemas/types.yaml#/definitions/uint32
    enum: [0, 1]
    default: 1

  slew-rate:
    description: Edge rate of the LOCK and PASS pins, 0 for normal, 1 for fast.
    $ref: /schemas/types.yaml#/definitions/uint32
    enum: [0, 1]
    default: 0

  ti,serializer-mode:
    description: |
      The kind of serializer on the cable, in place of the CONFIG[1:0] straps.
      The chip overrides these and the EQ[3:1] straps together or not at all.
        24-bit:          DS90UR905Q, DS90UR907Q, DS90UB925Q, DS90UH925Q
        24-bit-filtered: the same, with the control signal filter on
        18-bit-gen2:     DS90UR241Q, DS99R421Q
        18-bit-gen1:     DS90C241Q
    $ref: /schemas/types.yaml#/definitions/string
    enum: [24-bit, 24-bit-filtered, 18-bit-gen2, 18-bit-gen1]

  ti,eq-level:
    description:
      Equalizer boost that the cable needs, in place of the EQ[3:1] straps. 0 is
      off; 1 to 7 give about 3 to 12 dB, in steps of 1.5 dB.
    $ref: /schemas/types.yaml#/definitions/uint32
    maximum: 7

  ti,color-expansion:
    description: |
      What fills the two low bits of each color from an 18-bit serializer (OMAP).
        replicate:     the color's two high bits
        zero-if-black: zeros only when the color's six bits are all zero
        zero:          zeros
    $ref: /schemas/types.yaml#/definitions/string
    enum: [replicate, zero-if-black, zero]
    default: replicate

  ti,cmlout-swing:
    description:
      The CMLOUT loop-through pair is in use, with this output swing, from 0
      (least) to 6 (most). Without the property the pair is not driven.
    $ref: /schemas/types.yaml#/definitions/uint32
    maximum: 6

  ti,frame-gap:
    description:
      Pause that the CSI-2 receiver needs between Frame End and Frame Start, in
      units of 8/3 pixel clocks. It has to fit in the vertical sync and back
      porch.
    $ref: /schemas/types.yaml#/definitions/uint32
    maximum: 65535
    default: 0

  ti,csi-timing:
    description:
      Raw values of the D-PHY timing fields, whose units are not published. They
      replace the chip's automatic timing, which covers nothing above 65 MHz or
      at another rate than 30 or 60 Hz, and may lack other modes.
    $ref: /schemas/types.yaml#/definitions/uint32-array
    items:
      - description: TCLK_PREPARE
        maximum: 31
      - description: TCLK_ZERO
        maximum: 31
      - description: TCLK_TRAIL
        maximum: 7
      - description: TCLK_POST
        maximum: 15
      - description: THS_ZERO
        maximum: 15
      - description: THS_TRAIL
        maximum: 7
      - description: THS_EXIT
        maximum: 15
      - description: THS_PREPARE
        maximum: 31
      - description: TLPX
        maximum: 7

  video-timing:
    description:
      The video that the source sends. Without this node it is the mode of the
      datasheet's Table 7 that fits the first of link-frequencies, or 1024x768
      at 60 Hz when there are none.
    type: object
    additionalProperties: false

    properties:
      clock-frequency:
        description: Pixel clock.
        minimum: 10000000
        maximum: 75000000

    patternProperties:
      "^[hv]active$":
        description: Size of the picture, in pixels or lines.
        $ref: /schemas/types.yaml#/definitions/uint32
        minimum: 1

      "^[hv](front-porch|sync-len|back-porch)$":
        description: Parts of the blanking, in pixels or lines.
        $ref: /schemas/types.yaml#/definitions/uint32-array
        maxItems: 1

    required:
      - clock-frequency
      - hactive
      - hfront-porch
      - hsync-len
      - hback-porch
      - vactive
      - vfront-porch
      - vsync-len
      - vback-porch

  ports:
    $ref: /schemas/graph.yaml#/properties/ports

    properties:
      port@0:
        $ref: /schemas/graph.yaml#/properties/port
        description:
          FPD-Link II input. Left out when the source runs by itself, outside
          this system's control.

      port@1:
        $ref: /schemas/graph.yaml#/$defs/port-base
        unevaluatedProperties: false
        description: MIPI CSI-2 output.

        properties:
          endpoint:
            $ref: /schemas/media/video-interfaces.yaml#
            unevaluatedProperties: false

            properties:
              bus-type:
                const: 4

              clock-lanes:
                const: 0

              data-lanes:
                items:
                  - const: 1
                  - const: 2

              clock-noncontinuous: true

              link-frequencies:
                description:
                  The CSI-2 clock rates that the board allows, each six times a
                  pixel clock. Without the property it allows all.
                minItems: 1
                maxItems: 32
                items:
                  minimum: 60000000
                  maximum: 450000000

              lane-polarities: false

            required:
              - data-lanes

    required:
      - port@1

required:
  - compatible
  - ports

dependencies:
  ti,cmlout-swing: [reg]
  ti,csi-timing: [reg]
  ti,eq-level: [reg, "ti,serializer-mode"]
  ti,serializer-mode: [reg, "ti,eq-level"]

allOf:
  # With no bus, every register stays as it resets.
  - if:
      not:
        required:
          - reg
    then:
      properties:
        data-enable-active:
          const: 1
        slew-rate:
          const: 0
        vsync-active:
          const: 0
        ti,color-expansion:
          const: replicate
        ti,frame-gap:
          const: 0
        video-timing:
          properties:
            clock-frequency:
              maximum: 65000000
        ports:
          properties:
            port@1:
              properties:
                endpoint:
                  required:
                    - clock-noncontinuous

additionalProperties: false

examples:
  - |
    /* A strapped chip, and a source that sends Table 7's 1024x768 by itself. */
    #include <dt-bindings/gpio/gpio.h>

    i2c {
        #address-cells = <1>;
        #size-cells = <0>;

        deserializer@36 {
            compatible = "ti,ds90ur910q";
            reg = <0x36>;
            lock-gpios = <&gpio 5 GPIO_ACTIVE_HIGH>;
            powerdown-gpios = <&gpio 4 GPIO_ACTIVE_LOW>;
            vdd-supply = <&reg_1v8>;
            vddio-supply = <&reg_3v3>;

            ports {
                #address-cells = <1>;
                #size-cells = <0>;

                port@1 {
                    reg = <1>;

                    endpoint {
                        data-lanes = <1 2>;
                        link-frequencies = /bits/ 64 <389975040>;
                        remote-endpoint = <&csi_in>;
                    };
                };
            };
        };
    };

  - |
    /* An 18-bit serializer on a long cable, behind a source with a driver. */
    #include <dt-bindings/gpio/gpio.h>

    i2c {
        #address-cells = <1>;
        #size-cells = <0>;

        deserializer@3c {
            compatible = "ti,ds90ur910q";
            reg = <0x3c>;
            bist-gpios = <&gpio 7 GPIO_ACTIVE_HIGH>;
            lock-gpios = <&gpio 5 GPIO_ACTIVE_HIGH>;
            pass-gpios = <&gpio 6 GPIO_ACTIVE_HIGH>;
            vsync-active = <1>;
            ti,color-expansion = "zero";
            ti,eq-level = <5>;
            ti,serializer-mode = "18-bit-gen2";

            ports {
                #address-cells = <1>;
                #size-cells = <0>;

                port@0 {
                    reg = <0>;

                    endpoint {
                        remote-endpoint = <&camera_out>;
                    };
                };

                port@1 {
                    reg = <1>;

                    endpoint {
                        clock-noncontinuous;
                        data-lanes = <1 2>;
                        remote-endpoint = <&csi_in>;
                    };
                };
            };

            video-timing {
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
    };

  - |
    /* No I2C bus: the straps choose the serializer and the equalizer. */
    #include <dt-bindings/gpio/gpio.h>

    deserializer {
        compatible = "ti,ds90ur910q";
        bist-gpios = <&gpio 7 GPIO_ACTIVE_HIGH>;
        lock-gpios = <&gpio 5 GPIO_ACTIVE_HIGH>;
        pass-gpios = <&gpio 6 GPIO_ACTIVE_HIGH>;
        powerdown-gpios = <&gpio 4 GPIO_ACTIVE_LOW>;

        ports {
            #address-cells = <1>;
            #size-cells = <0>;

            port@1 {
                reg = <1>;

                endpoint {
                    clock-noncontinuous;
                    data-lanes = <1 2>;
                    remote-endpoint = <&csi_in>;
                };
            };
        };

        video-timing {
            clock-frequency = <39790080>;
            hactive = <800>;
            hback-porch = <88>;
            hfront-porch = <40>;
            hsync-len = <128>;
            vactive = <600>;
            vback-porch = <23>;
            vfront-porch = <1>;
            vsync-len = <4>;
        };
    };
