#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-only OR LGPL-2.1-or-later
"""absorbance.py [URI]

Print a sample's absorbance at each wavelength. This needs scale.cal, dark.csv and reference.csv.
"""

import sys

import opto

uri = sys.argv[1] if len(sys.argv) > 1 else None

with opto.Spectrometer(uri=uri, wavelengths="scale.cal", dark="dark.csv", reference="reference.csv",
                       start=False) as spectrometer:
    spectrum = spectrometer.snap()

assert spectrum.wavelength_nm is not None and spectrum.absorbance is not None
for nm, absorbance, status in zip(spectrum.wavelength_nm, spectrum.absorbance, spectrum.status):
    if not status:
        print(f"{nm:.1f} nm: {absorbance:.3f}")
