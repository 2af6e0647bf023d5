# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/auxdisplay/maxim,max6951.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Maxim MAX6950/MAX6951 seven-segment LED driver

maintainers:
  - The opto-drivers project <maintainers@opto-drivers.invalid>

description:
  Multiplexes five (MAX6950) or eight (MAX6951) common-cathode digits. A line is
  one of the chip's digit drivers, numbered from 0 as in its data sheet.

properties:
  compatible:
    enum:
      - maxim,max6950
      - maxim,max6951

  reg:
    maxItems: 1

  spi-max-frequency:
    maximum: 26000000

  spi-cpol: true
  spi-cpha: true

  vdd-supply:
    description:
      V+, 2.7 to 5.5 V. No input may be 0.3 V above it, and chip select idles
      high, so once on it is never switched off.

  clocks:
    maxItems: 1
    description: An external clock of 1 to 8 MHz on OSC.

  clock-frequency:
    minimum: 1000000
    maximum: 8000000
    default: 4000000
    description: Of the chip's own RC oscillator, when there is no external clock.

  label: true

  linux,default-trigger:
    $ref: /schemas/types.yaml#/definitions/string

  maxim,num-digits:
    $ref: /schemas/types.yaml#/definitions/uint32
    maximum: 8
    description:
      The digits that show text. By default as many as maxim,digit-order lists,
      or else as the chip has lines.

  maxim,digit-order:
    $ref: /schemas/types.yaml#/definitions/uint32-array
    minItems: 1
    maxItems: 8
    items:
      maximum: 7
    description: The line of each digit, from the left. By default 0, 1, 2 and so on.

  maxim,reverse-digits:
    type: boolean
    description: The order counts from the right.

  maxim,scan-digits:
    $ref: /schemas/types.yaml#/definitions/uint32
    minimum: 1
    maximum: 8
    description:
      The lines to scan; by default up to the highest in use. More make each
      digit dimmer, so chips side by side should scan equally many.

  '#address-cells':
    const: 2

  '#size-cells':
    const: 0

patternProperties:
  '^led@[0-7],[0-7]$':
    $ref: /schemas/leds/common.yaml#
    unevaluatedProperties: false
    description: A segment that is an LED of its own, such as a colon.

    properties:
      reg:
        description: The line, then the segment, from 0 for a to 6 for g, or 7 for the dot.
        maxItems: 1

    required:
      - reg

required:
  - compatible
  - reg

dependencies:
  spi-cpha: [ spi-cpol ]
  spi-cpol: [ spi-cpha ]

allOf:
  - $ref: /schemas/spi/spi-peripheral-props.yaml#
  - if:
      properties:
        compatible:
          const: maxim,max6950
    then:
      properties:
        maxim,num-digits:
          maximum: 5

unevaluatedProperties: false

examples:
  - |
    spi {
        #address-cells = <1>;
        #size-cells = <0>;

        display@1 {
            compatible = "maxim,max6950";
            reg = <1>;
            spi-max-frequency = <4000000>;
            maxim,digit-order = <3 2 1 0>;
            #address-cells = <2>;
            #size-cells = <0>;

            led@4,0 {
                reg = <4 0>;
                label = "colon";
                default-state = "on";
            };
        };
    };
