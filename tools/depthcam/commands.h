/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef DEPTHCAM_COMMANDS_H
#define DEPTHCAM_COMMANDS_H

int cmd_calibrate(int argc, char **argv);
int cmd_capture(int argc, char **argv);
int cmd_depth(int argc, char **argv);
int cmd_info(int argc, char **argv);
int cmd_selftest(int argc, char **argv);
int cmd_uniformity(int argc, char **argv);
int cmd_view(int argc, char **argv);

#endif
