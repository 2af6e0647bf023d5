// SPDX-License-Identifier: GPL-2.0-only

#include <fcntl.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli.h"
#include "outfile.h"

/* The inputs that can be protected, which are more than any command takes */
#define MAX_INPUTS	4096

struct input {
	const char *name;
	struct file_identity identity;
};

bool outfile_force;

static struct input inputs[MAX_INPUTS];
static unsigned int num_inputs;
static struct outfile *open_files;
static u64 num_outputs;

static void refuse_to_replace_input(const struct file_identity *identity, const char *name)
{
	for (const struct input *in = inputs; in < inputs + num_inputs; in++)
		if (same_file(identity, &in->identity))
			die("the output %s would replace the input %s; give it another name", name,
			    in->name);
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

	for (const struct outfile *out = open_files; out; out = out->next)
		refuse_to_replace_input(&out->identity, out->name);
}

void outfile_protect_later_input(const char *name)
{
	int fd = open(name, O_PATH);

	if (fd < 0)
		return;

	outfile_protect_input(name, fd);
	close(fd);
}

void outfile_spare_inputs(const struct place *place, const char *name)
{
	struct file_identity identity = identify_place(place);

	refuse_to_replace_input(&identity, name);
}

static void drop_drafts(void)
{
	for (struct outfile *out = open_files; out; out = out->next)
		place_drop_draft(&out->place);
}

void outfile_fail(const struct outfile *out, int error)
{
	if (!out->is_regular)
		die_if_interrupted();

	/* A reader such as head has seen all that it wants, and nothing else was asked for. */
	if (error == -EPIPE && num_outputs == 1)
		exit(EXIT_SUCCESS);

	die("cannot write %s: %s", out->name, strerror(-error));
}

static void check(const struct outfile *out, int ret)
{
	if (ret < 0)
		outfile_fail(out, ret);
}

static void take_identity(struct outfile *out, struct file_identity identity)
{
	out->identity = identity;
	refuse_to_replace_input(&out->identity, out->name);
	refuse_second_output(out);
}

/* @existing is NULL unless the name is taken. */
static FILE *open_draft(struct outfile *out, int dir, const char *path, const struct stat *existing)
{
	struct place *place = &out->place;
	int fd;

	check(out, place_open(place, dir, path));
	out->is_regular = true;
	check(out, place_follow_links(place));
	take_identity(out, identify_place(place));

	if (existing && faccessat(place->dir, place->base, W_OK, 0))
		return NULL;
	if (existing && !outfile_force)
		die("%s exists; --force replaces it", out->name);

	fd = place_make_draft(place);
	check(out, fd);

	/* Some file systems have no modes. */
	if (existing)
		(void)!fchmod(fd, existing->st_mode & 0777);

	return fdopen(fd, "w+");
}

/* /dev/stdout is standard output too, also where the shell has made that a regular file. */
static bool names_stdout(const char *name)
{
	return !strcmp(name, "-") || !strcmp(name, "/dev/stdout");
}

/* The file is @path in @dir, and messages call it @name. */
static struct outfile *open_file(int dir, const char *path, const char *name)
{
	struct outfile *out = xcalloc(1, sizeof(*out));
	struct stat st;

	if (!num_outputs++)
		atexit(drop_drafts);
	out->name = xasprintf("%s", names_stdout(name) ? "standard output" : name);
	out->next = open_files;
	open_files = out;

	if (names_stdout(name)) {
		take_identity(out, identify_open_file(STDOUT_FILENO));
		out->stream = stdout;
	} else if (fstatat(dir, path, &st, 0)) {
		out->stream = open_draft(out, dir, path, NULL);
	} else if (S_ISREG(st.st_mode)) {
		out->stream = open_draft(out, dir, path, &st);
	} else {
		out->stream = fopen(name, "w");
	}

	if (!out->stream)
		outfile_fail(out, -errno);

	return out;
}

struct outfile *outfile_open(const char *name)
{
	return open_file(AT_FDCWD, name, name);
}

struct outfile *outfile_open_in(int dir, const char *name)
{
	return open_file(dir, basename(name), name);
}

void outfile_check(struct outfile *out)
{
	if (ferror(out->stream))
		outfile_fail(out, -errno);
}

void outfile_write(struct outfile *out, const void *data, size_t len)
{
	if (fwrite(data, 1, len, out->stream) != len)
		outfile_fail(out, -errno);
}

static void flush(struct outfile *out)
{
	fflush(out->stream);
	outfile_check(out);
}

off_t outfile_position(struct outfile *out)
{
	off_t position = ftello(out->stream);

	if (position < 0)
		outfile_fail(out, -errno);

	return position;
}

void outfile_seek(struct outfile *out, off_t position)
{
	if (fseeko(out->stream, position, SEEK_SET))
		outfile_fail(out, -errno);
}

int write_all_at(int fd, off_t position, const void *data, size_t len)
{
	for (size_t done = 0; done < len; ) {
		ssize_t written = pwrite(fd, (const u8 *)data + done, len - done, position + done);

		if (written < 0 && errno != EINTR)
			return -errno;

		done += max(written, 0);
	}

	return 0;
}

void outfile_write_at(struct outfile *out, off_t position, const void *data, size_t len)
{
	flush(out);
	check(out, write_all_at(fileno(out->stream), position, data, len));
}

/* Without this, a power cut can leave the name on the disk and the data not. */
void outfile_sync(struct outfile *out)
{
	flush(out);

	if (out->is_regular && TEMP_FAILURE_RETRY(fdatasync(fileno(out->stream))))
		outfile_fail(out, -errno);
}

/* The file may hold an hour's exposure, so it is not dropped for want of a name. */
static __noreturn void publish_aside(struct outfile *out)
{
	struct place *place = &out->place;
	char base[sizeof(place->base)];

	snprintf(base, sizeof(base), "%d-%.200s", getpid(), place->base);
	strcpy(place->base, base);
	check(out, place_publish(place, fileno(out->stream), false));

	die("another program has made %s meanwhile, so this one is saved beside it, as %s",
	    out->name, place->base);
}

void outfile_publish(struct outfile *out)
{
	int ret;

	if (!out->is_regular)
		return;

	ret = place_publish(&out->place, fileno(out->stream), outfile_force);
	if (ret == -EEXIST)
		publish_aside(out);
	check(out, ret);

	out->identity = identify_place(&out->place);
}

void outfile_commit(struct outfile *out)
{
	outfile_sync(out);
	outfile_publish(out);
	outfile_close(out);
}

void outfile_close(struct outfile *out)
{
	struct outfile **link = &open_files;

	while (*link != out)
		link = &(*link)->next;
	*link = out->next;

	if (out->stream != stdout)
		fclose(out->stream);
	if (out->is_regular)
		place_close(&out->place);

	free(out->name);
	free(out);
}

int read_all_at(int fd, off_t position, void *data, size_t len)
{
	ssize_t got = TEMP_FAILURE_RETRY(pread(fd, data, len, position));

	if (got < 0)
		return -errno;

	return (size_t)got < len ? -EIO : 0;
}
