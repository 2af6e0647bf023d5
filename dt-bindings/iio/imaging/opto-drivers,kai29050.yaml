# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/iio/imaging/opto-drivers,kai29050.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: ON Semiconductor KAI-29050 CCD on the opto-drivers FPGA core

maintainers:
  - The opto-drivers project <maintainers@opto-drivers.invalid>

description:
  The wrong order of supplies destroys the sensor. Each must have a switch of its
  own and no other consumer, and state how long it takes to rise. Measure how
  long they take to fall, for opto-drivers,supply-fall-time-us.

allOf:
  - $ref: /schemas/iio/imaging/opto-drivers,capture.yaml#

properties:
  compatible:
    const: opto-drivers,kai29050

  esd-supply: true
  sub-supply: true
  vdd-supply: true
  rd-supply: true
  og-supply: true

  clock-drivers-supply:
    description: Every rail of the clock drivers and the shutter pulse.

  devid-supply:
    description: The circuit that measures DevID.

  io-channels:
    minItems: 1
    maxItems: 2
    description:
      DevID's resistance in ohms; the sensor's temperature, which version 2
      frames then carry; or both.

  io-channel-names:
    minItems: 1
    items:
      - enum: [devid, temperature]
      - const: temperature

  firmware-name:
    maxItems: 1
    description: A table of vertical clocks, in place of the built-in ones.

  opto-drivers,reverse-vertical-clocks:
    type: boolean
    description:
      Start with the built-in table that moves the charge the other way. The data
      sheet's text does not give the direction; "ccdcam selftest" tells.

  opto-drivers,clock-edge-ns:
    maximum: 1600
    default: 800
    description:
      The slowest edge of the vertical clocks, FDG and the shutter pulse, at the
      sensor. The fastest must take at least half as long. Rising edges lead, and
      every delay grows, to match. With 0 a table is played as it is written.

  opto-drivers,reset-gate-pattern:
    $ref: /schemas/types.yaml#/definitions/uint32
    minimum: 1
    maximum: 254
    default: 0x01
    description:
      The eighths of a pixel in which the reset gate is high. Bit 0 is the
      first.

  onnn,vab-microvolt:
    minimum: 5000000
    maximum: 15000000
    description:
      The substrate voltage that is marked on this sensor's box. The driver asks
      sub-supply for it. A fixed regulator only declares its voltage, and sets none.

  onnn,color-filter:
    $ref: /schemas/types.yaml#/definitions/string
    enum: [mono, bayer, sparse]
    default: mono
    description: Bayer's rows are RG and GB; the sparse filter's GWRW, WGWR, BWGW and WBWG.

patternProperties:
  '^onnn,color-filter-[xy]$':
    $ref: /schemas/types.yaml#/definitions/uint32
    maximum: 3
    description: Where in that pattern the array's first pixel, at output a, lies.

  '^opto-drivers,sh[pd]-pattern$':
    $ref: /schemas/types.yaml#/definitions/uint32
    maximum: 255
    description:
      The eighths of a pixel in which the front end samples the reset level (shp,
      0x04 by default) and the signal (shd, 0x40). Bit 0 is the first.

required:
  - compatible
  - esd-supply
  - sub-supply
  - vdd-supply
  - rd-supply
  - og-supply
  - clock-drivers-supply
  - opto-drivers,supply-fall-time-us
  - onnn,vab-microvolt

unevaluatedProperties: false

examples:
  - |
    camera@43c10000 {
        compatible = "opto-drivers,kai29050";
        reg = <0x43c10000 0x1000>;
        clocks = <&clkc 16>;
        clock-names = "sensor";
        dmas = <&dmac 0>;
        dma-names = "rx";
        esd-supply = <&esd>;
        sub-supply = <&sub>;
        vdd-supply = <&vdd>;
        rd-supply = <&rd>;
        og-supply = <&og>;
        clock-drivers-supply = <&drivers>;
        opto-drivers,adc-bits = <14>;
        opto-drivers,adc-latency = <7>;
        opto-drivers,supply-fall-time-us = <100000>;
        onnn,vab-microvolt = <8400000>;
        onnn,color-filter = "bayer";
    };
