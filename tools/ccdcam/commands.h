/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef CCDCAM_COMMANDS_H
#define CCDCAM_COMMANDS_H

int cmd_capture(int argc, char **argv);
int cmd_convert(int argc, char **argv);
int cmd_grade(int argc, char **argv);
int cmd_info(int argc, char **argv);
int cmd_power(int argc, char **argv);
int cmd_selftest(int argc, char **argv);
int cmd_transfer(int argc, char **argv);

#endif
