// SPDX-License-Identifier: GPL-2.0-only

#include <limits.h>
#include <stdlib.h>
#include <unistd.h>

#include <lib/cli/cli.h>
#include <lib/cli/library.h>

#include "broker.h"

#define PLAIN		"mqtt://"
#define SECURE		"mqtts://"
#define PLAIN_PORT	1883
#define SECURE_PORT	8883
#define OFFLINE		"offline"

static const char *url, *topic, *user, *password_file, *ca_file;

const struct opt broker_options[] = {
	{ "mqtt", 0, "URL", "publish to mqtt://HOST[:PORT], or with TLS to mqtts://",
	  .string = &url },
	{ "mqtt-topic", 0, "TOPIC", "has /reading and /status (default linescan/HOSTNAME)",
	  .string = &topic },
	{ "mqtt-user", 0, "NAME", "log in to the broker as this user", .string = &user },
	{ "mqtt-password-file", 0, "FILE", "its first line is that user's password",
	  .string = &password_file },
	{ "mqtt-ca", 0, "FILE", "trust these certificates (default: the system's)",
	  .string = &ca_file },
	{ }
};

static bool starts_with(const char *text, const char *start)
{
	return !strncasecmp(text, start, strlen(start));
}

static void parse_url(struct broker *b, bool is_secure)
{
	const char *rest = url + strlen(is_secure ? SECURE : PLAIN);
	const struct opt port = { .integer = &b->port, .min = 1, .max = 65535 };
	int len = 0;

	/* This message must not repeat the URL. */
	if (strchr(url, '@'))
		die_usage("--mqtt: other users could read a login here; give --mqtt-user and --mqtt-password-file");

	if (is_secure || starts_with(url, PLAIN))
		sscanf(rest, *rest == '[' ? "[%255[^]]]%n" : "%255[^]:/ ]%n", b->host, &len);
	if (!len || (rest[len] && rest[len] != ':'))
		die_usage("--mqtt: '%s' is not " PLAIN "HOST[:PORT] or " SECURE "HOST[:PORT]", url);

	b->port = is_secure ? SECURE_PORT : PLAIN_PORT;
	if (rest[len])
		parse_value("--mqtt", &port, rest + len + 1);
}

static void check(int error, const char *option)
{
	if (error)
		die_usage("%s: %s", option, mosquitto_strerror(error));
}

static void name_topics(struct broker *b)
{
	char host[HOST_NAME_MAX + 1] = "";
	const char *base = topic ?: "linescan/";

	if (!topic)
		gethostname(host, HOST_NAME_MAX);

	b->reading_topic = xasprintf("%s%s/reading", base, host);
	b->status_topic = xasprintf("%s%s/status", base, host);
	if (mosquitto_pub_topic_check(b->reading_topic))
		die_usage("--mqtt-topic: a topic that is published to has neither + nor #");

	check(mosquitto_will_set(b->client, b->status_topic, strlen(OFFLINE), OFFLINE, 1, true),
	      "--mqtt-topic");
}

static void set_login(struct broker *b)
{
	struct text_reader in = { };
	const char *password = NULL;

	if (password_file) {
		or_die(text_open(tool_context(), &in, password_file));
		password = read_line(&in);
		if (!password || !*password)
			die("%s: its first line has no password", in.name);
	}

	check(mosquitto_username_pw_set(b->client, user, password), "--mqtt-user");
	text_close(&in);
}

static void set_up_tls(struct broker *b)
{
	if (!ca_file) {
		check(mosquitto_int_option(b->client, MOSQ_OPT_TLS_USE_OS_CERTS, 1), "--mqtt");
		return;
	}

	if (access(ca_file, R_OK))
		die("cannot open %s: %m", ca_file);

	check(mosquitto_tls_set(b->client, ca_file, NULL, NULL, NULL, NULL), "--mqtt-ca");
}

bool broker_prepare(struct broker *b)
{
	bool is_secure = url && starts_with(url, SECURE);

	if (!url && (topic || user || password_file || ca_file))
		die_usage("name the broker with --mqtt");
	if (!url)
		return false;

	parse_url(b, is_secure);
	if (ca_file && !is_secure)
		die_usage("--mqtt-ca goes with " SECURE);
	if (password_file && !user)
		die_usage("--mqtt-password-file goes with --mqtt-user");

	mosquitto_lib_init();
	b->url = url;
	b->client = mosquitto_new(NULL, true, NULL);
	if (!b->client)
		die("cannot make an MQTT client: %m");

	name_topics(b);
	if (user)
		set_login(b);
	if (is_secure)
		set_up_tls(b);

	return true;
}
