// SPDX-License-Identifier: GPL-2.0-only

#include <math.h>

#include "font.h"
#include "picture.h"
#include "plot.h"

/* Lengths are in the picture's pixels. */
#define WIDTH		800
#define HEIGHT		480
#define LEFT		120
#define RIGHT		(WIDTH - 40)
#define TOP		20
#define BOTTOM		(HEIGHT - 70)
#define DOT		2
#define LETTER		((FONT_WIDTH + 1) * DOT)
#define LINE		(FONT_HEIGHT * DOT)
#define GAP		10

#define MOST_TICKS	7
#define BLACK		0x000000
#define GRID		0xe0e0e0

/* The values from @low to @high lie from the pixel @from to the pixel @to. */
struct axis {
	double low, high, step;
	int from, to;
};

static u8 canvas[HEIGHT][WIDTH][3];

static void fill(int left, int top, int width, int height, u32 rgb)
{
	for (int y = max(top, 0); y < min(top + height, HEIGHT); y++)
		for (int x = max(left, 0); x < min(left + width, WIDTH); x++)
			memcpy(canvas[y][x], (u8 []) { rgb >> 16, rgb >> 8, rgb }, 3);
}

static int text_width(const char *text)
{
	return strlen(text) * LETTER - DOT;
}

/* @x and @y are the text's first corner. With @upward, it is read from the bottom. */
static void draw_text(const char *text, int x, int y, bool upward)
{
	for (int along = 0; along < text_width(text); along += DOT) {
		int column = along % LETTER / DOT;

		for (int row = 0; column < FONT_WIDTH && row < FONT_HEIGHT; row++) {
			if (!font_has_dot(text[along / LETTER], column, row))
				continue;

			if (upward)
				fill(x + row * DOT, y - along, DOT, DOT, BLACK);
			else
				fill(x + along, y + row * DOT, DOT, DOT, BLACK);
		}
	}
}

static void take_in(struct axis *a, const double *values, int count)
{
	for (int i = 0; values && i < count; i++) {
		if (isfinite(values[i])) {
			a->low = min(a->low, values[i]);
			a->high = max(a->high, values[i]);
		}
	}
}

/* Choose a step of 1, 2 or 5 times a power of ten. An axis with no extent gets one first. */
static void choose_step(struct axis *a)
{
	double least;

	if (a->low > a->high) {
		a->low = 0;
		a->high = 1;
	} else if (a->high - a->low <= fabs(a->low) / 1e4) {
		a->high += fabs(a->low) / 1e3 ?: 1;
		a->low -= fabs(a->low) / 1e3;
	}

	least = (a->high - a->low) / MOST_TICKS;
	a->step = exp10(floor(log10(least)));
	a->step *= least > 5 * a->step ? 10 : least > 2 * a->step ? 5 : 2;
}

static double place(const struct axis *a, double value)
{
	return a->from + (value - a->low) / (a->high - a->low) * (a->to - a->from);
}

static void draw_ticks(const struct axis *a, bool is_y)
{
	char text[32];

	for (double n = ceil(a->low / a->step - 0.001); n <= a->high / a->step + 0.001; n++) {
		int at = lround(place(a, n * a->step));

		snprintf(text, sizeof(text), "%.7g", n ? n * a->step : 0);
		if (is_y) {
			fill(LEFT, at, RIGHT - LEFT, 1, GRID);
			draw_text(text, LEFT - GAP - text_width(text), at - LINE / 2, false);
		} else {
			fill(at, TOP, 1, BOTTOM - TOP, GRID);
			draw_text(text, at - text_width(text) / 2, BOTTOM + GAP, false);
		}
	}
}

static void draw_curve(const struct plot *plot, const struct plot_curve *curve,
		       const struct axis *across, const struct axis *up)
{
	const double *xs = curve->x ?: plot->x;

	for (int i = 0; curve->y && i < plot->points; i++) {
		int before = i && isfinite(curve->y[i - 1]) ? i - 1 : i;
		double x = place(across, xs[i]), dx = place(across, xs[before]) - x;
		double y = place(up, curve->y[i]), dy = place(up, curve->y[before]) - y;
		double length = fabs(dx) + fabs(dy) + 1;

		for (int step = 0; isfinite(y) && step < length; step++)
			fill(lround(x + dx * step / length) - 1, lround(y + dy * step / length) - 1,
			     DOT, DOT, curve->rgb);
	}
}

static void draw_legend(const struct plot *plot)
{
	for (int i = 0, y = TOP + GAP; i < PLOT_MOST_CURVES; i++, y += LINE + GAP) {
		if (!plot->curve[i].name)
			continue;

		fill(LEFT + GAP, y + LINE / 2 - DOT, 2 * GAP, 2 * DOT, plot->curve[i].rgb);
		draw_text(plot->curve[i].name, LEFT + 4 * GAP, y, false);
	}
}

void plot_write(const struct plot *plot, struct outfile *out)
{
	struct axis across = { INFINITY, -INFINITY, .from = LEFT, .to = RIGHT };
	struct axis up = { INFINITY, -INFINITY, .from = BOTTOM, .to = TOP };
	struct picture *picture;

	for (int i = 0; i < PLOT_MOST_CURVES; i++) {
		take_in(&across, plot->curve[i].x ?: plot->x, plot->points);
		take_in(&up, plot->curve[i].y, plot->points);
	}

	choose_step(&across);
	choose_step(&up);
	up.low = floor(up.low / up.step) * up.step;
	up.high = ceil(up.high / up.step) * up.step;

	memset(canvas, 0xff, sizeof(canvas));
	draw_ticks(&across, false);
	draw_ticks(&up, true);
	fill(LEFT, TOP, 1, BOTTOM - TOP, BLACK);
	fill(LEFT, BOTTOM, RIGHT - LEFT, 1, BLACK);
	draw_text(plot->x_label, (LEFT + RIGHT - text_width(plot->x_label)) / 2,
		  HEIGHT - GAP - LINE, false);
	draw_text(plot->y_label, GAP, (TOP + BOTTOM + text_width(plot->y_label)) / 2, true);

	for (int i = 0; i < PLOT_MOST_CURVES; i++)
		draw_curve(plot, &plot->curve[i], &across, &up);
	draw_legend(plot);

	picture = picture_begin(out, PICTURE_RGB8, WIDTH, HEIGHT);
	for (int y = 0; y < HEIGHT; y++)
		picture_row(picture, canvas[y]);
	picture_end(picture);
}
