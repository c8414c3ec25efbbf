# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/misc/linux,serdes-sim-board.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Virtual board for LVDS serializers and deserializers

maintainers:
  - The lvds-serdes project <maintainers@lvds-serdes.invalid>

description:
  A board that exists only as software. Its children stand in for the blocks of
  an SoC, and its soldered node lists the parts that are wired to them. The
  drivers of those parts have nodes of their own, and do not read this list.

properties:
  compatible:
    const: linux,serdes-sim-board

  gpio:
    description: 64 lines, of which the first 48 can interrupt.
    type: object
    additionalProperties: false

    properties:
      compatible:
        const: linux,serdes-sim-gpio
      gpio-controller: true
      interrupt-controller: true
      "#address-cells":
        const: 0
      "#gpio-cells":
        const: 2
      "#interrupt-cells":
        const: 2

    required:
      - compatible
      - gpio-controller
      - "#gpio-cells"

  soldered:
    type: object
    additionalProperties: false

    patternProperties:
      "^(?!phandle$)[a-z][a-z0-9-]*$":
        type: object
        additionalProperties: false

        properties:
          part:
            $ref: /schemas/types.yaml#/definitions/string
            enum:
              - camera
              - camera-link-camera
              - ddr-converter
              - ds90c387r
              - ds90cr216a
              - ds90cr286a
              - ds90ur910q
              - ds99r101
              - ds99r102
              - lvds-receiver
              - lvds-transmitter
              - panel
              - parallel-camera

          fed-by:
            description: The part or display controller that drives the input.
            $ref: /schemas/types.yaml#/definitions/phandle

          feeds:
            description: The SoC's camera receiver that the part drives.
            $ref: /schemas/types.yaml#/definitions/phandle

          run-by:
            description: The subdevice that starts and stops a camera.
            $ref: /schemas/types.yaml#/definitions/phandle

          on-bus:
            description: The I2C bus that the part is on.
            $ref: /schemas/types.yaml#/definitions/phandle

          i2c-address:
            description: The address that its pins select.
            $ref: /schemas/types.yaml#/definitions/uint32
            minimum: 0x36
            maximum: 0x3f

          ac-coupled:
            description: A DS90C387R cannot sense its receiver.
            type: boolean

          differential-clock:
            description: A DS90C387R's CLKINM is driven.
            type: boolean

          input-wiring:
            description: The mapping that the order of a DS90C387R's inputs gives.
            $ref: /schemas/types.yaml#/definitions/string
            enum: [jeida-24, vesa-24]

          lvds-format:
            description: How a part reads its lanes, or fills them.
            $ref: /schemas/types.yaml#/definitions/string
            enum: [jeida-18, jeida-24, vesa-24, openldi-balanced]

          dual-link:
            description: It reads or feeds two links, odd pixels on the first.
            type: boolean

          falling-edge:
            description: A parallel input's or camera's data is valid on the falling edge.
            type: boolean

          de-low:
            description: A camera's or a panel's DE is active low.
            type: boolean

          line-valid-low:
            description: A parallel camera's HSYNC is low during a line.
            type: boolean

          frame-valid-low:
            description: A parallel camera's VSYNC is low during a frame.
            type: boolean

          lowest-line:
            description: The data line of a parallel camera's lowest bit.
            $ref: /schemas/types.yaml#/definitions/uint32
            maximum: 16

          sends-pattern:
            description: The samples of a parallel or Camera Link camera.
            $ref: /schemas/types.yaml#/definitions/string
            enum: [mono, bggr, gbrg, grbg, rggb, uyvy, vyuy, yuyv, yvyu, rgb]

          sends-lines:
            description: The data lines that they take.
            $ref: /schemas/types.yaml#/definitions/uint32
            minimum: 8
            maximum: 24

          vsync-high:
            description: A camera's VS is active high.
            type: boolean

          serializer-type:
            description: The family of a camera's serializer.
            $ref: /schemas/types.yaml#/definitions/string
            enum: [24-bit, 18-bit-gen2, 18-bit-gen1]

          sends-mode:
            description: What a camera sends.
            $ref: /schemas/types.yaml#/definitions/uint32-array
            items:
              - description: pixel clock, in Hz
              - description: active pixels in a line
              - description: all pixels in a line
              - description: active lines
              - description: all lines

          eq-window:
            description: The equalizer levels at which a DS90UR910Q's cable is clean.
            $ref: /schemas/types.yaml#/definitions/uint32-array
            items:
              - description: lowest
                maximum: 7
              - description: highest
                maximum: 7

        patternProperties:
          "^pin-(backlight|bal|bisten|config[01]|den|dsel|dual|eq[123]|lock|msen|pass|pdb?)$":
            description: The pin's GPIO line; 0x100 ties it low, and 0x101 high.
            $ref: /schemas/types.yaml#/definitions/uint32
            oneOf:
              - maximum: 63
              - enum: [0x100, 0x101]

          "^pin-(ddren|pllsel|pwrdwn|r-fb|r-fde|ren|[rt]pwdnb|[rt]rfb|tst1|vcc|vdd|vddio)$":
            description: The pin's GPIO line; 0x100 ties it low, and 0x101 high.
            $ref: /schemas/types.yaml#/definitions/uint32
            oneOf:
              - maximum: 63
              - enum: [0x100, 0x101]

        required:
          - part

        dependencies:
          on-bus: [i2c-address]
          i2c-address: [on-bus]

patternProperties:
  "^i2c-[0-9]+$":
    $ref: /schemas/i2c/i2c-controller.yaml#
    unevaluatedProperties: false

    properties:
      compatible:
        const: linux,serdes-sim-i2c

    required:
      - compatible

  "^(csi|display|sensor|source)(-?[a-z0-9]+)?$":
    description: A display controller, a camera receiver or a camera's subdevice.
    type: object
    additionalProperties: false

    properties:
      compatible:
        enum:
          - linux,serdes-rig-parallel
          - linux,serdes-rig-receiver
          - linux,serdes-sim-csi
          - linux,serdes-sim-display
          - linux,serdes-sim-parallel
          - linux,serdes-sim-sensor
          - linux,serdes-sim-source

      block:
        description:
          The node of the SoC's receiver whose hardware the rig is to model.
        $ref: /schemas/types.yaml#/definitions/phandle

      "#phy-cells":
        const: 0

      "#power-domain-cells":
        const: 0

      "#reset-cells":
        const: 1

      port:
        $ref: /schemas/graph.yaml#/$defs/port-base
        unevaluatedProperties: false

        properties:
          endpoint:
            $ref: /schemas/media/video-interfaces.yaml#
            unevaluatedProperties: false

            properties:
              bus-width:
                enum: [8, 10, 12, 14, 16, 18, 24]

    required:
      - compatible

    oneOf:
      - required: [block]
      - required: [port]

required:
  - compatible

additionalProperties: false

examples:
  - |
    /* A camera behind a DS90UR910Q whose LOCK pin is on line 0. */
    board {
        compatible = "linux,serdes-sim-board";

        csi: csi {
            compatible = "linux,serdes-sim-csi";

            port {
                endpoint {
                    data-lanes = <1 2>;
                    remote-endpoint = <&deserializer_out>;
                };
            };
        };

        gpio {
            compatible = "linux,serdes-sim-gpio";
            #gpio-cells = <2>;
            gpio-controller;
        };

        bus: i2c-0 {
            compatible = "linux,serdes-sim-i2c";
            #address-cells = <1>;
            #size-cells = <0>;
        };

        soldered {
            camera: camera {
                part = "camera";
                sends-mode = <25200000 640 800 480 525>;
            };

            des {
                fed-by = <&camera>;
                feeds = <&csi>;
                i2c-address = <0x36>;
                on-bus = <&bus>;
                part = "ds90ur910q";
                pin-eq1 = <0x101>;
                pin-lock = <0>;
            };
        };
    };
