/* SPDX-License-Identifier: GPL-2.0 */
/* Connecting to a PCE, again and again, and saying why that fails. */
#ifndef PCC_CONNECT_H
#define PCC_CONNECT_H

#include "pcc/pce.h"

/* The PCE's connect_timer: it is time to try, or the attempt is taking long. */
void connect_on_timer(evutil_socket_t unused, short what, void *arg);
/* Notes that the session is up. */
void connect_established(struct pce *pce);
/* Notes @why the session has ended or could not begin, and tries again after a pause. */
void connect_later(struct pce *pce, const char *why);
void connect_stop(struct pce *pce);
/* Ends the session, if there is one, and connects again at once. */
void pce_reset(struct pce *pce, const char *why);

#endif
