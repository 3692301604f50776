/* SPDX-License-Identifier: GPL-2.0 */
/* The TCP sockets under a session, with optional MD5 signatures (RFC 5440 section 10.2). */
#ifndef PCEP_TCP_H
#define PCEP_TCP_H

#include "lib/addr.h"
#include "lib/err.h"

#define PCEP_MD5_MAX_KEY 80

struct pcep_md5_key {
	size_t len; /* 0 for none */
	uint8_t octets[PCEP_MD5_MAX_KEY];
};

/* Reads the key from @file, which holds one line. The line end and a byte-order mark are not part of it. */
bool pcep_md5_read(const char *file, struct pcep_md5_key *key, struct err *err);
/* Returns what is probably a mistake in @key, or NULL. */
const char *pcep_md5_warning(const struct pcep_md5_key *key);

/* Both return a non-blocking socket, or -1. pcep_tcp_connect() does not wait for the peer. */
int pcep_tcp_connect(const struct addr *peer, uint16_t port, const struct addr *source,
		     const struct pcep_md5_key *key, struct err *err);
int pcep_tcp_listen(const struct addr *local, uint16_t port, const struct pcep_md5_key *key,
		    struct err *err);
/* False if @fd is connected to itself. The caller then closes it. */
bool pcep_tcp_check_peer(int fd, struct err *err);

#endif
