// SPDX-License-Identifier: GPL-2.0
#include "pcep/tls.h"

#include <event2/bufferevent_ssl.h>
#include <openssl/err.h>
#include <openssl/ssl.h>
#include <openssl/x509v3.h>

#include "lib/text.h"

struct pcep_tls {
	SSL_CTX *ctx;
	const char *peer_name;
	bool server;
};

static const char *error_text(unsigned long code)
{
	if (ERR_SYSTEM_ERROR(code))
		return strerror(ERR_GET_REASON(code));
	return ERR_reason_error_string(code) ?: "unknown error";
}

static bool unusable(struct err *err, const char *what, const char *file)
{
	err_set(err, ERR_INVALID, "cannot use \"%s\" as %s: %s", printable(file), what,
		error_text(ERR_peek_error()));
	ERR_clear_error();
	return false;
}

/* A daemon has nobody to ask for a pass phrase. */
static int no_pass_phrase(char *buf, int size, int writing, void *arg)
{
	return -1;
}

static bool load(SSL_CTX *ctx, const struct pcep_tls_config *config, struct err *err)
{
	X509_STORE *store = SSL_CTX_get_cert_store(ctx);
	X509_LOOKUP *lookup;

	if (SSL_CTX_use_certificate_chain_file(ctx, config->cert_file) != 1)
		return unusable(err, "the certificate", config->cert_file);
	if (SSL_CTX_use_PrivateKey_file(ctx, config->key_file, SSL_FILETYPE_PEM) != 1 ||
	    SSL_CTX_check_private_key(ctx) != 1)
		return unusable(err, "the certificate's key", config->key_file);
	if (SSL_CTX_load_verify_file(ctx, config->ca_file) != 1)
		return unusable(err, "the trusted authorities", config->ca_file);
	if (!config->crl_file)
		return true;
	/* X509_STORE_load_file() would also trust any certificate in the file. */
	lookup = X509_STORE_add_lookup(store, X509_LOOKUP_file());
	if (!lookup || X509_load_crl_file(lookup, config->crl_file, X509_FILETYPE_PEM) <= 0)
		return unusable(err, "the revocation list", config->crl_file);
	X509_STORE_set_flags(store, X509_V_FLAG_CRL_CHECK);
	return true;
}

struct pcep_tls *pcep_tls_new(const struct pcep_tls_config *config, bool server, struct err *err)
{
	struct pcep_tls *tls = calloc(1, sizeof(*tls));

	if (tls)
		*tls = (struct pcep_tls){ SSL_CTX_new(TLS_method()), config->peer_name, server };
	if (!tls || !tls->ctx) {
		err_set(err, ERR_NO_MEMORY, "cannot set up TLS");
		free(tls);
		return NULL;
	}
	SSL_CTX_set_default_passwd_cb(tls->ctx, no_pass_phrase);
	SSL_CTX_set_min_proto_version(tls->ctx, TLS1_2_VERSION);
	SSL_CTX_set_verify(tls->ctx, SSL_VERIFY_PEER | SSL_VERIFY_FAIL_IF_NO_PEER_CERT, NULL);
	/* No resumption, and so no early data (RFC 9916 section 3). */
	SSL_CTX_set_options(tls->ctx, SSL_OP_NO_TICKET | SSL_OP_NO_RENEGOTIATION);
	SSL_CTX_set_session_cache_mode(tls->ctx, SSL_SESS_CACHE_OFF);
	SSL_CTX_set_num_tickets(tls->ctx, 0);
	if (load(tls->ctx, config, err))
		return tls;
	pcep_tls_free(tls);
	return NULL;
}

void pcep_tls_free(struct pcep_tls *tls)
{
	if (tls)
		SSL_CTX_free(tls->ctx);
	free(tls);
}

/* RFC 8253 section 3.4, step 3 */
static bool expect_peer(SSL *ssl, const struct pcep_tls *tls, const struct addr *peer)
{
	if (tls->peer_name)
		return SSL_set1_host(ssl, tls->peer_name) == 1;
	return X509_VERIFY_PARAM_set1_ip(SSL_get0_param(ssl), peer->bytes, addr_size(peer)) == 1;
}

struct bufferevent *pcep_tls_wrap(const struct pcep_tls *tls, struct bufferevent *clear,
				  const struct addr *peer)
{
	SSL *ssl = SSL_new(tls->ctx);
	struct bufferevent *bev;

	if (!ssl || !expect_peer(ssl, tls, peer)) {
		SSL_free(ssl);
		return NULL;
	}
	bev = bufferevent_openssl_filter_new(bufferevent_get_base(clear), clear, ssl,
					     tls->server ? BUFFEREVENT_SSL_ACCEPTING :
							   BUFFEREVENT_SSL_CONNECTING,
					     BEV_OPT_CLOSE_ON_FREE | BEV_OPT_DEFER_CALLBACKS);
	/* PCEP frames its own messages, so an end without close_notify is just an end. */
	if (bev)
		bufferevent_openssl_set_allow_dirty_shutdown(bev, true);
	return bev;
}

bool pcep_tls_shutdown(struct bufferevent *bev)
{
	SSL *ssl = bufferevent_openssl_get_ssl(bev);

	if (!ssl)
		return false;
	if (!SSL_is_init_finished(ssl) || SSL_get_shutdown(ssl) & SSL_SENT_SHUTDOWN)
		return true;
	if (SSL_shutdown(ssl) < 0)
		ERR_clear_error();
	return true;
}

bool pcep_tls_failure(struct bufferevent *bev, char *why, size_t size)
{
	const SSL *ssl = bufferevent_openssl_get_ssl(bev);
	unsigned long code;

	if (!ssl)
		return false;
	if (SSL_get_verify_result(ssl) != X509_V_OK) {
		snprintf(why, size, "the peer's certificate: %s",
			 X509_verify_cert_error_string(SSL_get_verify_result(ssl)));
		return true;
	}
	/* libevent stores SSL_get_error()'s small numbers among the library's codes. */
	do {
		code = bufferevent_get_openssl_error(bev);
		if (!code)
			return false;
	} while (!ERR_GET_LIB(code));
	snprintf(why, size, "%s", error_text(code));
	return true;
}

void pcep_tls_show(struct bufferevent *bev, struct out *o)
{
	const SSL *ssl = bev ? bufferevent_openssl_get_ssl(bev) : NULL;
	const X509 *cert = ssl ? SSL_get0_peer_certificate(ssl) : NULL;
	char subject[NAME_MAX_OCTETS];

	if (!cert || !X509_NAME_oneline(X509_get_subject_name(cert), subject, sizeof(subject)))
		return;
	out_row(o, "tls");
	out_word(o, "version", SSL_get_version(ssl));
	out_str(o, "cipher", SSL_get_cipher_name(ssl));
	out_str(o, "peer", printable(subject));
	out_close(o);
}
