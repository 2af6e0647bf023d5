// SPDX-License-Identifier: GPL-2.0-only

#include <stdatomic.h>
#include <stdlib.h>

#include <lib/cli/cli.h>
#include <lib/opto/base/thread.h>

#include "publisher.h"

#define MOST_WAITING	4096
/* Whoever acts on a reading must not get one that is older. */
#define STALE_NS	(5LL * NSEC_PER_SEC)
#define RETRY_NS	((s64)NSEC_PER_SEC)
#define TURN_MS		20
#define KEEPALIVE_S	10
/* How long the end of the program waits for the broker */
#define FAREWELL_S	3
#define MESSAGE_BYTES	256

static struct {
	struct broker broker;
	pthread_t thread;
	atomic_bool is_ending;

	/* A ring of the readings that wait, under the lock */
	pthread_mutex_t lock;
	struct waiting {
		char *text;
		s64 since_ns;
	} ring[MOST_WAITING];
	unsigned int first, count;
	u64 dropped;

	/* The thread's own: the broker has taken the login; and what has last gone wrong */
	bool is_online;
	char detail[MESSAGE_BYTES], trouble[MESSAGE_BYTES];
} p = { .lock = PTHREAD_MUTEX_INITIALIZER };

static struct waiting pop_locked(void)
{
	struct waiting oldest = p.ring[p.first];

	p.first = (p.first + 1) % MOST_WAITING;
	p.count--;

	return oldest;
}

static void drop_oldest_locked(void)
{
	free(pop_locked().text);
	p.dropped++;
}

static void drop_stale_locked(void)
{
	while (p.count && monotonic_ns() - p.ring[p.first].since_ns > STALE_NS)
		drop_oldest_locked();
}

void publisher_send(char *text)
{
	pthread_mutex_lock(&p.lock);
	drop_stale_locked();
	if (p.count == MOST_WAITING)
		drop_oldest_locked();

	p.ring[(p.first + p.count++) % MOST_WAITING] = (struct waiting) { text, monotonic_ns() };
	pthread_mutex_unlock(&p.lock);
}

/* Return: NULL if none waits. */
static char *take_oldest(void)
{
	char *text;

	pthread_mutex_lock(&p.lock);
	drop_stale_locked();
	text = p.count ? pop_locked().text : NULL;
	pthread_mutex_unlock(&p.lock);

	return text;
}

static void report_dropped(bool drops_all)
{
	u64 dropped;

	pthread_mutex_lock(&p.lock);
	drop_stale_locked();
	while (drops_all && p.count)
		drop_oldest_locked();

	dropped = p.dropped;
	p.dropped = 0;
	pthread_mutex_unlock(&p.lock);

	if (dropped)
		warning("%llu readings were not published", dropped);
}

static int publish_status(const char *status)
{
	return mosquitto_publish(p.broker.client, NULL, p.broker.status_topic, strlen(status),
				 status, 0, true);
}

static void on_connect(struct mosquitto *client, void *unused, int refusal)
{
	if (refusal) {
		snprintf(p.detail, sizeof(p.detail), "%s", mosquitto_connack_string(refusal));
		return;
	}

	if (*p.trouble)
		warning("the broker at %s is back", p.broker.url);
	*p.trouble = '\0';

	report_dropped(false);
	p.is_online = true;
	publish_status("online");
}

/* Only the log says what is wrong with a certificate. */
static void on_log(struct mosquitto *client, void *unused, int level, const char *text)
{
	if (level == MOSQ_LOG_ERR && !*p.detail)
		snprintf(p.detail, sizeof(p.detail), "%s", text);
}

/* The library would queue without limit, so it gets a reading only once it has sent the last. */
static int publish_waiting(void)
{
	struct mosquitto *client = p.broker.client;
	int error = 0;
	char *text;

	while (!error && !mosquitto_want_write(client) && (text = take_oldest())) {
		error = mosquitto_publish(client, NULL, p.broker.reading_topic, strlen(text), text,
					  0, false);
		free(text);
	}

	return error;
}

/* Return: why the connection has ended; 0 if the program is ending, and all has been sent. */
static int converse(void)
{
	struct mosquitto *client = p.broker.client;
	int error;

	error = mosquitto_connect(client, p.broker.host, p.broker.port, KEEPALIVE_S);
	while (!error) {
		bool is_last = p.is_ending;

		error = mosquitto_loop(client, TURN_MS, 1);
		if (error || !p.is_online)
			continue;

		error = publish_waiting();
		if (!error && is_last && !mosquitto_want_write(client))
			return publish_status("offline") ?: mosquitto_disconnect(client);
	}

	return error;
}

static void report_trouble(int error)
{
	const char *cause = *p.detail ? p.detail : mosquitto_strerror(error);

	if (strncmp(p.trouble, cause, MESSAGE_BYTES - 1))
		warning("cannot publish to %s: %s", p.broker.url, cause);

	snprintf(p.trouble, sizeof(p.trouble), "%s", cause);
	*p.detail = '\0';
}

static void *run(void *unused)
{
	int error;

	while ((error = converse())) {
		s64 retry_at = monotonic_ns() + RETRY_NS;

		p.is_online = false;
		report_trouble(error);

		while (!p.is_ending && monotonic_ns() < retry_at)
			sleep_until(monotonic_ns() + TURN_MS * NSEC_PER_MSEC);
		if (p.is_ending)
			break;
	}

	return NULL;
}

/* atexit() is too late for this: by then OpenSSL has freed what the thread still uses. */
void publisher_close(void)
{
	struct timespec limit = ns_to_timespec(clock_ns(CLOCK_REALTIME));

	if (atomic_exchange(&p.is_ending, true))
		return;

	limit.tv_sec += FAREWELL_S;
	if (!pthread_timedjoin_np(p.thread, NULL, &limit))
		mosquitto_destroy(p.broker.client);

	report_dropped(true);
}

static void close_early(struct rescue *rescue, FILE *message)
{
	publisher_close();
}

void publisher_open(const struct broker *broker)
{
	static struct rescue rescue = { .run = close_early };

	p.broker = *broker;
	mosquitto_connect_callback_set(broker->client, on_connect);
	mosquitto_log_callback_set(broker->client, on_log);

	errno = start_thread(&p.thread, run, NULL);
	if (errno)
		die("cannot start a thread for MQTT: %m");

	rescue_add(&rescue);
}
