# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/iio/imaging/opto-drivers,capture.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Common properties of the opto-drivers FPGA cores

maintainers:
  - The opto-drivers project <maintainers@opto-drivers.invalid>

description:
  A core is either on the CPU's bus, with clocks and a DMA channel, or behind its
  SPI bridge, which tells the pixel clock itself and has a data-ready line.

select: false

properties:
  reg:
    maxItems: 1

  clocks:
    minItems: 1
    items:
      - description: The pixel clock, 1 to 40 MHz.
      - description: The AXI clock.

  clock-names:
    minItems: 1
    items:
      - const: sensor
      - const: bus

  dmas:
    maxItems: 1

  dma-names:
    const: rx

  interrupts:
    maxItems: 1
    description: The rising edge of the SPI bridge's data-ready line.

  spi-max-frequency:
    minimum: 1000000
    maximum: 50000000

  assigned-clocks: true
  assigned-clock-rates: true
  label: true

  opto-drivers,adc-bits:
    minimum: 8
    maximum: 16
    description: The ADCs' resolution. Samples are unsigned, in the low bits.

  opto-drivers,adc-latency:
    $ref: /schemas/types.yaml#/definitions/uint32
    minimum: 1
    maximum: 64
    description:
      Pixel clocks from the core's pins selecting a pixel until its sample is at
      the core's input, through serializers, ADCs and every register between.

  opto-drivers,adc-clock-pattern:
    $ref: /schemas/types.yaml#/definitions/uint32
    minimum: 1
    maximum: 254
    default: 0x0f
    description:
      The eighths of a pixel in which the ADCs' clock is high. Bit 0 is the
      first.

  opto-drivers,supply-fall-time-us:
    minimum: 5000
    maximum: 2000000
    description:
      How long the slowest of the sensor's supplies takes to discharge. Each
      gets that long before the next goes off. Where this is optional, the
      default is the minimum.

required:
  - reg
  - opto-drivers,adc-bits
  - opto-drivers,adc-latency

if:
  required:
    - spi-max-frequency
then:
  $ref: /schemas/spi/spi-peripheral-props.yaml#
  properties:
    clocks: false
    dmas: false
  anyOf:
    - required: [interrupts]
    - required: [interrupts-extended]
else:
  properties:
    interrupts: false
  required:
    - clocks
    - clock-names
    - dmas
    - dma-names

additionalProperties: true
