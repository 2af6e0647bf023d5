/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef SEG7_COMMANDS_H
#define SEG7_COMMANDS_H

int cmd_bar(int argc, char **argv);
int cmd_blink(int argc, char **argv);
int cmd_brightness(int argc, char **argv);
int cmd_clear(int argc, char **argv);
int cmd_clock(int argc, char **argv);
int cmd_number(int argc, char **argv);
int cmd_show(int argc, char **argv);
int cmd_test(int argc, char **argv);
int cmd_text(int argc, char **argv);

#endif
