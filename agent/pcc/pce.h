/* SPDX-License-Identifier: GPL-2.0 */
/* A configured PCE: its settings, its state, and the encodings that it has been seen to use. */
#ifndef PCC_PCE_H
#define PCC_PCE_H

#include "pcep/session.h"
#include "pcep/tcp.h"
#include "policy/direct.h"
#include "policy/model.h"

#define MAX_PCES 8
#define TIMEOUT_INFINITE UINT32_MAX

enum profile {
	PROFILE_AUTO, /* one of the others, guessed from the PCE's Open */
	PROFILE_GENERIC,
	PROFILE_STRICT,
	PROFILE_POLA,
	PROFILE_ODL,
	PROFILE_CISCO,
	PROFILE_GOPCEP,
};

/* Times are in seconds. */
struct pce_config {
	const char *name;
	struct addr address;
	struct addr source;
	uint32_t port;
	uint32_t precedence; /* the lowest gets the delegations */
	uint32_t keepalive;
	uint32_t dead_timer;
	uint32_t redelegation_timeout;
	uint32_t state_timeout;
	uint32_t request_timeout;
	uint32_t limit; /* the most paths that it may initiate */
	enum profile profile;
	bool early_srv6;
	bool extensions; /* offer the drafts whose code points are unassigned */
	bool auto_reset; /* restart the session when what we would advertise changes */
	const char *md5_file;
	struct pcep_tls_config tls; /* all NULL for clear text */
};

/* What one PCE needs of us beyond, or in spite of, the RFCs. */
struct quirks {
	bool strict; /* enforce RFC 9862's rules on when an association may or must appear */
	bool association; /* report the association even if it did not advertise RFC 9862 */
	bool vendor; /* report colour in Cisco's object */
	bool cisco_binding;
	bool plain_ero; /* no empty ERO, no segment without its SID and no adjacency in reports */
	bool named_labels; /* each label in a report with its NAI, where that is known */
	bool numbered_reports; /* no SRP-ID 0 after synchronisation */
	bool error_first; /* send the PCEP-ERROR object before the SRP */
	bool no_requests;
	bool whole_messages; /* never let the PCE's TCP window cut a message */
	bool paced; /* one report at a time */
};

/* The encodings that a PCE has been seen to send, and so can read. They outlast its sessions. */
struct habits {
	bool association;
	bool vendor;
	bool cisco_binding;
	bool standard_binding;
	bool sr_type_5;
};

struct pcc;

struct pce {
	struct pcc *pcc;
	uint8_t bit; /* the bit that stands for this PCE in an LSP's masks */
	struct pce_config config;
	struct direct direct;
	struct pcep_md5_key md5;
	struct pcep_tls *tls;

	struct pcep_session session;
	struct codepoints codepoints; /* as they were when the session began */
	struct bufferevent *connecting;
	struct event *connect_timer;
	struct event *report_timer;
	uint32_t backoff_ms;
	uint64_t up_since_ms;
	bool untried; /* the first attempt to connect to it has yet to succeed or fail */
	uint8_t flaps; /* the short sessions in a row that the operator did not end */
	uint64_t steady_ms; /* until then, its session is too young after those to be preferred */

	enum profile profile; /* the profile in use, configured or guessed */
	struct quirks quirks;
	struct habits habits;
	bool synchronised;
	bool syncing; /* during the first synchronisation, or one that the PCE triggers */
	bool sync_due; /* the paths have yet to be queued for the synchronisation */
	bool labels_due; /* the SR-MPLS paths have yet to be queued, for a change of the SR database */
	uint32_t sync_srp_id;
	uint32_t last_srp_id;
	struct evbuffer *owed; /* PLSP-IDs to report, and 0 for the end of synchronisation */
	uint32_t initiated;
	uint32_t
		cancelled; /* the requests that we gave up in this session, less the late replies */

	uint64_t sessions;
	uint64_t ignored; /* ingress protection requests that were ignored */
	char *last_error_sent;
	char *last_error_received;
	char *last_end; /* why the session last ended, or could not begin */
};

static inline struct pce *pce_of(struct pcep_session *s)
{
	return container_of(s, struct pce, session);
}

static inline bool pce_has_flag(const struct pce *pce, enum pcep_stateful_flag flag)
{
	return pce->session.peer.stateful_flags & flag;
}

void pce_defaults(struct pce_config *config);
/* Returns the PCE after @pce, or with NULL the first. */
struct pce *pce_next(const struct pcc *pcc, const struct pce *pce);
struct pce *pce_find(const struct pcc *pcc, const char *name);
struct pce *pce_find_at(const struct pcc *pcc, const struct addr *address, uint32_t port);
bool pce_any_untried(const struct pcc *pcc);
const char *pce_state(const struct pce *pce);
/* Tells the observer that the state of @pce has changed. */
void pce_announce(const struct pce *pce);

#define for_each_pce(pcc, pce) for ((pce) = pce_next(pcc, NULL); (pce); (pce) = pce_next(pcc, pce))

#endif
