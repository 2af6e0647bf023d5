# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/iio/imaging/opto-drivers,mlx75024.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Melexis MLX75024 time-of-flight array on the opto-drivers FPGA core

maintainers:
  - The opto-drivers project <maintainers@opto-drivers.invalid>

allOf:
  - $ref: /schemas/iio/imaging/opto-drivers,capture.yaml#

properties:
  compatible:
    const: opto-drivers,mlx75024

  vddd-supply: true
  vdda-supply: true
  arraybias-supply: true
  mixh-supply: true

  io-channels:
    maxItems: 1
    description: The sensor's temperature, which each frame then carries.

  io-channel-names:
    const: temperature

  melexis,illumination-duty-percent:
    minimum: 1
    maximum: 100
    default: 10
    description:
      The largest share of the time for which the light may pulse. Its heat and
      eye safety set this; the core has a limit of its own too.

  melexis,output-load-pf:
    $ref: /schemas/types.yaml#/definitions/uint32
    maximum: 40
    default: 20
    description: On each analogue output. Over 20 needs a clock of 25 MHz or less.

  melexis,row-latency:
    $ref: /schemas/types.yaml#/definitions/uint32
    enum: [0, 1]
    default: 0
    description:
      By how many rows the outputs lag the row address. The data sheet does not
      say; "depthcam selftest" tells.

  opto-drivers,adc-full-scale-mv:
    $ref: /schemas/types.yaml#/definitions/uint32
    minimum: 500
    maximum: 5000
    default: 2000
    description: The output voltage at which the ADCs reach full scale, from 0 at 0 V.

required:
  - compatible

unevaluatedProperties: false

examples:
  - |
    camera@43c00000 {
        compatible = "opto-drivers,mlx75024";
        reg = <0x43c00000 0x1000>;
        clocks = <&clkc 16>;
        clock-names = "sensor";
        dmas = <&dmac 0>;
        dma-names = "rx";
        opto-drivers,adc-bits = <12>;
        opto-drivers,adc-latency = <7>;
        melexis,illumination-duty-percent = <10>;
    };
  - |
    #include <dt-bindings/interrupt-controller/irq.h>

    spi {
        #address-cells = <1>;
        #size-cells = <0>;

        camera@0 {
            compatible = "opto-drivers,mlx75024";
            reg = <0>;
            spi-max-frequency = <50000000>;
            interrupts = <25 IRQ_TYPE_EDGE_RISING>;
            opto-drivers,adc-bits = <12>;
            opto-drivers,adc-latency = <13>;
        };
    };
