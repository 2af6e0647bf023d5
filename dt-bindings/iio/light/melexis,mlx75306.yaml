# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/iio/light/melexis,mlx75306.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Melexis MLX75306 linear optical array

maintainers:
  - The opto-drivers project <maintainers@opto-drivers.invalid>

description:
  A line of 142 photodiodes at a pitch of 50 um, with an ADC and an SPI port.

properties:
  compatible:
    const: melexis,mlx75306

  reg:
    maxItems: 1

  spi-max-frequency:
    minimum: 1000000
    maximum: 12000000

  spi-cpol: true
  spi-cpha: true

  interrupts:
    maxItems: 1
    description:
      The rising edge of FrameReady. Without it the end of an integration is
      known only to the oscillator's 15 %, which rules out the longest ones.

  vdd-supply:
    description:
      3.3 V, for both the analogue and the digital pin. No input may be 0.3 V
      above it, and chip select idles high, so once on it is never switched off.

  label: true

required:
  - compatible
  - reg
  - spi-cpol
  - spi-cpha

allOf:
  - $ref: /schemas/spi/spi-peripheral-props.yaml#

unevaluatedProperties: false

examples:
  - |
    #include <dt-bindings/interrupt-controller/irq.h>

    spi {
        #address-cells = <1>;
        #size-cells = <0>;

        light-sensor@0 {
            compatible = "melexis,mlx75306";
            reg = <0>;
            spi-max-frequency = <12000000>;
            spi-cpol;
            spi-cpha;
            interrupt-parent = <&gpio>;
            interrupts = <25 IRQ_TYPE_EDGE_RISING>;
            vdd-supply = <&vcc_3v3>;
        };
    };
