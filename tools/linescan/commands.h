/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef LINESCAN_COMMANDS_H
#define LINESCAN_COMMANDS_H

int cmd_calibrate(int argc, char **argv);
int cmd_capture(int argc, char **argv);
int cmd_decode(int argc, char **argv);
int cmd_dump(int argc, char **argv);
int cmd_gauge(int argc, char **argv);
int cmd_measure(int argc, char **argv);
int cmd_selftest(int argc, char **argv);
int cmd_spectrum(int argc, char **argv);
int cmd_view(int argc, char **argv);
int cmd_wavelengths(int argc, char **argv);

#endif
