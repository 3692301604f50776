// SPDX-License-Identifier: GPL-2.0
#include "pcep/tcp.h"

#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <netinet/ip.h>
#include <netinet/tcp.h>
#include <unistd.h>

#include "lib/text.h"

#define UTF8_MARK "\xef\xbb\xbf"
#define UTF8_MARK_LEN (sizeof(UTF8_MARK) - 1)

static bool take_key(const uint8_t *line, size_t len, const char *file, struct pcep_md5_key *key,
		     struct err *err)
{
	if (len >= 2 && (!memcmp(line, "\xff\xfe", 2) || !memcmp(line, "\xfe\xff", 2)) &&
	    memchr(line, 0, len))
		return invalid(err, "the key file \"%s\" is in UTF-16; save it as ASCII or UTF-8",
			       printable(file));
	if (len >= UTF8_MARK_LEN && !memcmp(line, UTF8_MARK, UTF8_MARK_LEN)) {
		line += UTF8_MARK_LEN;
		len -= UTF8_MARK_LEN;
	}
	while (len && (line[len - 1] == '\n' || line[len - 1] == '\r'))
		len--;
	if (!len || len > PCEP_MD5_MAX_KEY || memchr(line, '\n', len))
		return invalid(err, "the key file \"%s\" must hold one line of 1 to %d octets",
			       printable(file), PCEP_MD5_MAX_KEY);
	key->len = len;
	memcpy(key->octets, line, len);
	return true;
}

bool pcep_md5_read(const char *file, struct pcep_md5_key *key, struct err *err)
{
	uint8_t line[2 * PCEP_MD5_MAX_KEY];
	const int fd = open(file, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
	const ssize_t len = fd < 0 ? -1 : read(fd, line, sizeof(line));
	bool ok;

	if (len < 0)
		ok = fail_errno(err, "cannot read the key file \"%s\"", printable(file));
	else
		ok = take_key(line, len, file, key, err);
	if (fd >= 0)
		close(fd);
	explicit_bzero(line, sizeof(line));
	return ok;
}

const char *pcep_md5_warning(const struct pcep_md5_key *key)
{
	if (key->len && isblank(key->octets[key->len - 1]))
		return "its MD5 key ends in a blank, which is part of the key";
	if (key->len && isblank(key->octets[0]))
		return "its MD5 key begins with a blank, which is part of the key";
	return NULL;
}

/* A zero @peer stands for every address of its family. */
static bool set_md5_key(int fd, const struct addr *peer, const struct pcep_md5_key *key,
			struct err *err)
{
	struct tcp_md5sig sig = {
		.tcpm_flags = addr_is_zero(peer) ? TCP_MD5SIG_FLAG_PREFIX : 0,
		.tcpm_keylen = key->len,
	};
	int ret;

	if (!key->len)
		return true;
	addr_to_socket(peer, 0, &sig.tcpm_addr);
	memcpy(sig.tcpm_key, key->octets, key->len);
	ret = setsockopt(fd, IPPROTO_TCP, TCP_MD5SIG_EXT, &sig, sizeof(sig));
	explicit_bzero(&sig, sizeof(sig));
	if (ret)
		return fail_errno(err, "cannot set the TCP-MD5 key");
	return true;
}

static bool bind_to(int fd, const struct addr *addr, uint16_t port, struct err *err)
{
	struct sockaddr_storage ss;
	const socklen_t len = addr_to_socket(addr, port, &ss);

	if (bind(fd, (struct sockaddr *)&ss, len))
		return fail_errno(err, "cannot bind to %s port %u", addr_str(addr), port);
	return true;
}

static int open_socket(uint32_t family, struct err *err)
{
	const int fd = socket((int)family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
	const int on = 1, tos = IPTOS_PREC_INTERNETCONTROL;

	if (fd < 0) {
		err_errno(err, "cannot open a socket");
		return -1;
	}
	setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &on, sizeof(on));
	setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &on, sizeof(on));
	if (family == AF_INET)
		setsockopt(fd, IPPROTO_IP, IP_TOS, &tos, sizeof(tos));
	else
		setsockopt(fd, IPPROTO_IPV6, IPV6_TCLASS, &tos, sizeof(tos));
	return fd;
}

int pcep_tcp_connect(const struct addr *peer, uint16_t port, const struct addr *source,
		     const struct pcep_md5_key *key, struct err *err)
{
	struct sockaddr_storage ss;
	const socklen_t len = addr_to_socket(peer, port, &ss);
	const int fd = open_socket(peer->family, err);

	if (fd < 0)
		return -1;
	if (source->family && !bind_to(fd, source, 0, err))
		goto close_fd;
	if (!set_md5_key(fd, peer, key, err))
		goto close_fd;
	if (!connect(fd, (struct sockaddr *)&ss, len) || errno == EINPROGRESS)
		return fd;
	err_errno(err, "cannot connect");
close_fd:
	close(fd);
	return -1;
}

/* A socket whose own port happens to be the one that it calls opens a connection to itself. */
bool pcep_tcp_check_peer(int fd, struct err *err)
{
	const struct linger reset = { .l_onoff = true };
	struct sockaddr_storage own = { 0 }, peer = { 0 };
	socklen_t own_len = sizeof(own), peer_len = sizeof(peer);

	if (getsockname(fd, (struct sockaddr *)&own, &own_len) ||
	    getpeername(fd, (struct sockaddr *)&peer, &peer_len) ||
	    memcmp(&own, &peer, own_len) != 0)
		return true;
	/* In TIME-WAIT it would keep the PCE from binding to its port. */
	setsockopt(fd, SOL_SOCKET, SO_LINGER, &reset, sizeof(reset));
	return fail(err, ERR_KERNEL,
		    "cannot connect: nothing listens there, and the socket connected to itself");
}

int pcep_tcp_listen(const struct addr *local, uint16_t port, const struct pcep_md5_key *key,
		    struct err *err)
{
	const struct addr anyone = { .family = local->family };
	const int fd = open_socket(local->family, err), on = 1;

	if (fd < 0)
		return -1;
	/* The key covers one family, so the socket may take no other. */
	if (local->family == AF_INET6 && key->len)
		setsockopt(fd, IPPROTO_IPV6, IPV6_V6ONLY, &on, sizeof(on));
	if (!set_md5_key(fd, &anyone, key, err) || !bind_to(fd, local, port, err))
		goto close_fd;
	if (!listen(fd, SOMAXCONN))
		return fd;
	err_errno(err, "cannot listen");
close_fd:
	close(fd);
	return -1;
}
