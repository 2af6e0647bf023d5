// SPDX-License-Identifier: GPL-2.0-only

#include <stdlib.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli.h"
#include "outfile.h"

/* The inputs that can be protected, which are more than any command takes */
#define MAX_INPUTS	128

struct input {
	const char *name;
	struct file_identity identity;
};

static struct input inputs[MAX_INPUTS];
static unsigned int num_inputs;
static struct outfile *open_files;

static void refuse_to_replace_inputs(void)
{
	for (const struct outfile *out = open_files; out; out = out->next)
		for (const struct input *in = inputs; in < inputs + num_inputs; in++)
			if (same_file(&out->identity, &in->identity))
				die("the output %s would replace the input %s; give it another name",
				    out->name, in->name);
}

static void refuse_second_output(const struct outfile *out)
{
	for (const struct outfile *other = out->next; other; other = other->next)
		if (same_file(&out->identity, &other->identity))
			die("two outputs would go to %s; give each a name of its own", out->name);
}

void outfile_protect_input(const char *name, int fd)
{
	struct file_identity identity = identify_open_file(fd);

	if (!identity.known)
		return;

	for (unsigned int i = 0; i < num_inputs; i++)
		if (same_file(&inputs[i].identity, &identity))
			return;
	if (num_inputs == MAX_INPUTS)
		die("more than %d input files", MAX_INPUTS);

	inputs[num_inputs++] = (struct input) { name, identity };

	refuse_to_replace_inputs();
}

static void discard_open_files(void)
{
	for (struct outfile *out = open_files; out; out = out->next)
		if (out->temporary)
			unlink(out->temporary);
}

const char *outfile_cut_off(void)
{
	const char *kept = NULL;

	for (struct outfile *out = open_files; out; out = out->next) {
		if (!out->can_end || !out->temporary)
			continue;
		if (!fflush(out->stream) && !rename(out->temporary, out->target))
			kept = out->name;
	}
	discard_open_files();

	return kept;
}

static __noreturn void fail(const struct outfile *out)
{
	die_if_interrupted();
	/* A reader such as head has seen all that it wants. */
	if (errno == EPIPE)
		exit(EXIT_SUCCESS);

	die("cannot write %s: %m", out->name);
}

static FILE *open_temporary(struct outfile *out, const struct stat *existing)
{
	mode_t mask = umask(0);
	const char *base;
	char *name;
	int fd;

	umask(mask);
	if (existing && access(out->name, W_OK))
		return NULL;

	/* Replace what a symbolic link points at, not the link. */
	out->target = realpath(out->name, NULL) ?: xasprintf("%s", out->name);
	base = basename(out->target);
	name = xasprintf("%.*s.%.64s.XXXXXX", (int)(base - out->target), out->target, base);

	fd = mkstemp(name);
	if (fd < 0) {
		free(name);
		return NULL;
	}

	out->temporary = name;
	/* Some file systems have no modes. */
	(void)!fchmod(fd, existing ? existing->st_mode & 0777 : 0666 & ~mask);

	return fdopen(fd, "w+");
}

struct outfile *outfile_open(const char *name)
{
	struct outfile *out = xcalloc(1, sizeof(*out));
	static bool registered;
	struct stat st;

	if (!registered)
		registered = !atexit(discard_open_files);
	out->name = name;
	out->next = open_files;
	open_files = out;

	out->identity = identify_output(name);
	refuse_to_replace_inputs();
	refuse_second_output(out);

	if (!strcmp(name, "-")) {
		out->name = "standard output";
		out->stream = stdout;
	} else if (stat(name, &st)) {
		out->stream = open_temporary(out, NULL);
	} else if (S_ISREG(st.st_mode)) {
		out->stream = open_temporary(out, &st);
	} else {
		out->stream = fopen(name, "w");
	}

	if (!out->stream)
		fail(out);

	return out;
}

void outfile_check(struct outfile *out)
{
	if (ferror(out->stream))
		fail(out);
}

void outfile_write(struct outfile *out, const void *data, size_t len)
{
	if (fwrite(data, 1, len, out->stream) != len)
		fail(out);
}

void outfile_flush(struct outfile *out)
{
	if (fflush(out->stream))
		fail(out);
}

off_t outfile_position(struct outfile *out)
{
	off_t position = ftello(out->stream);

	if (position < 0)
		fail(out);

	return position;
}

void outfile_seek(struct outfile *out, off_t position)
{
	if (fseeko(out->stream, position, SEEK_SET))
		fail(out);
}

void outfile_write_at(struct outfile *out, off_t position, const void *data, size_t len)
{
	outfile_flush(out);

	for (size_t done = 0; done < len; ) {
		ssize_t written = pwrite(fileno(out->stream), (const u8 *)data + done, len - done,
					 position + done);

		if (written < 0)
			fail(out);

		done += written;
	}
}

static void forget(struct outfile *out)
{
	struct outfile **link = &open_files;

	while (*link != out)
		link = &(*link)->next;
	*link = out->next;

	free(out->temporary);
	free(out->target);
	free(out);
}

void outfile_commit(struct outfile *out)
{
	outfile_flush(out);
	outfile_check(out);
	if (out->stream != stdout && fclose(out->stream))
		fail(out);
	if (out->temporary && rename(out->temporary, out->target))
		fail(out);

	forget(out);
}

void outfile_refuse_existing(const char *name)
{
	struct stat st;

	if (!stat(name, &st) && S_ISREG(st.st_mode))
		die("%s exists; --force overwrites it", name);
}

void outfile_commit_new(struct outfile *out)
{
	outfile_refuse_existing(out->name);
	outfile_commit(out);
}

void outfile_discard(struct outfile *out)
{
	if (out->stream != stdout)
		fclose(out->stream);
	if (out->temporary)
		unlink(out->temporary);

	forget(out);
}

char *numbered_name(const char *name, u64 number)
{
	const char *dot = strrchr(name, '.');

	return xasprintf("%.*s-%04llu%s", (int)(dot - name), name, number, dot);
}
