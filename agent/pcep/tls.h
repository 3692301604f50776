/* SPDX-License-Identifier: GPL-2.0 */
/* TLS for PCEP (RFC 8253, RFC 9916): version 1.2 or later, each end checking the other. */
#ifndef PCEP_TLS_H
#define PCEP_TLS_H

#include <event2/bufferevent.h>

#include "lib/addr.h"
#include "lib/err.h"
#include "lib/out.h"

struct pcep_tls_config {
	const char *cert_file;
	const char *key_file;
	const char *ca_file;
	const char *crl_file; /* optional */
	const char *peer_name; /* the DNS name in the peer's certificate; NULL checks its address */
};

struct pcep_tls;

/* @config must outlive the result. */
struct pcep_tls *pcep_tls_new(const struct pcep_tls_config *config, bool server, struct err *err);
void pcep_tls_free(struct pcep_tls *tls);
/* Starts the handshake over @clear, which the result then owns. */
struct bufferevent *pcep_tls_wrap(const struct pcep_tls *tls, struct bufferevent *clear,
				  const struct addr *peer);
/* Sends close_notify. Returns false if @bev does not use TLS. */
bool pcep_tls_shutdown(struct bufferevent *bev);
/* If @bev uses TLS and TLS is what failed, writes the reason to @why and returns true. */
bool pcep_tls_failure(struct bufferevent *bev, char *why, size_t size);
/* Prints the version, cipher and peer of an established TLS connection; nothing without TLS. */
void pcep_tls_show(struct bufferevent *bev, struct out *o);

#endif
