# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/media/ti,serdes-camera.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Texas Instruments pin-controlled LVDS parts in a camera chain

maintainers:
  - The lvds-serdes project <maintainers@lvds-serdes.invalid>

description: |
  What the DS90CR216A, DS90CR286A, DS99R101 and DS99R102 have in common when
  they carry a camera's bus, which a bus-type in the endpoint of their parallel
  port says.

  If port 0 leads to no enabled device, the camera runs by itself, outside this
  system's control. The chips measure nothing, so the properties of the node
  here may then say what it sends. They are left out for a camera that can be
  set to send something else.

select: false

properties:
  ti,bus-format:
    description:
      How the camera puts pixels on the bus, as the colour components, their
      depth, the clocks for each pixel and the data lines.
    $ref: /schemas/types.yaml#/definitions/string
    enum:
      [Y8_1X8, Y10_1X10, Y12_1X12, Y14_1X14, Y16_1X16, SBGGR8_1X8, SGBRG8_1X8,
       SGRBG8_1X8, SRGGB8_1X8, SBGGR10_1X10, SGBRG10_1X10, SGRBG10_1X10,
       SRGGB10_1X10, SBGGR12_1X12, SGBRG12_1X12, SGRBG12_1X12, SRGGB12_1X12,
       SBGGR14_1X14, SGBRG14_1X14, SGRBG14_1X14, SRGGB14_1X14, SBGGR16_1X16,
       SGBRG16_1X16, SGRBG16_1X16, SRGGB16_1X16, UYVY8_2X8, VYUY8_2X8,
       YUYV8_2X8, YVYU8_2X8, UYVY8_1X16, VYUY8_1X16, YUYV8_1X16, YVYU8_1X16,
       RGB565_2X8_BE, RGB565_2X8_LE, RGB565_1X16, RGB888_1X24]

  video-timing:
    description: The picture that the camera sends.
    type: object
    additionalProperties: false

    properties:
      clock-frequency:
        description:
          The clock on the bus, which is twice the pixel rate where a pixel
          takes two clocks.
        minimum: 3000000
        maximum: 66000000

    patternProperties:
      "^[hv]active$":
        description: Size of the picture, in pixels or lines.
        $ref: /schemas/types.yaml#/definitions/uint32
        minimum: 1
        maximum: 16384

      "^[hv](front-porch|sync-len|back-porch)$":
        description:
          Parts of the blanking, in pixels or lines. Only their sum matters.
        $ref: /schemas/types.yaml#/definitions/uint32-array
        maxItems: 1

    required:
      - clock-frequency
      - hactive
      - vactive

$defs:
  endpoint:
    description:
      The endpoint of the parallel port. The chips change neither the width nor
      a polarity, so one that is left out is that of the nearest parallel
      endpoint on the way to the camera which has it.
    $ref: /schemas/graph.yaml#/$defs/endpoint-base

    properties:
      bus-type:
        description: Parallel (5) or BT.656 (6). A display's node has none.
        enum: [5, 6]

      bus-width:
        description: The data lines that are wired.
        enum: [8, 10, 12, 14, 16, 24]

      data-shift:
        description: The first of them.
        maximum: 16
        default: 0

      hsync-active:
        description: Active level of HSYNC, HREF or LVAL.
        enum: [0, 1]
        default: 1

      vsync-active:
        description: Active level of VSYNC, VREF or FVAL.
        enum: [0, 1]
        default: 1

      data-enable-active:
        description: Active level of DE or DVAL.
        enum: [0, 1]

      link-frequencies:
        description:
          The clock on the bus, where it does not follow from the camera's pixel
          rate.
        maxItems: 1
        items:
          minimum: 3000000
          maximum: 66000000

    dependencies:
      bus-width: [bus-type]
      data-shift: [bus-type]
      hsync-active: [bus-type]
      vsync-active: [bus-type]
      data-enable-active: [bus-type]
      link-frequencies: [bus-type]

    if:
      properties:
        bus-type:
          const: 6
      required:
        - bus-type
    then:
      properties:
        hsync-active: false
        vsync-active: false
        data-enable-active: false

  camera:
    description: A parallel port that carries a camera's bus.
    properties:
      endpoint:
        required:
          - bus-type

additionalProperties: true
