/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Signals keep a source and its backup ingress in agreement while the primary lives. They are
 * BFD's diagnostics for concatenated paths (RFC 5880 section 6.8.17), and take no session down.
 *
 *   Concatenated Path Down          from a primary: a policy has traffic but no valid path.
 *                                   from a source: its traffic goes to the backup.
 *   Reverse Concatenated Path Down  from a primary: a source says the above, or is out of touch.
 *
 * A source leaves a primary that sends the first. A backup ingress imports on either from the
 * primary, and on the first from a source. The second causes no further signal, so none can loop.
 *
 * A node is not told which of its peers is a source. It takes for one any peer that is not its
 * own primary or backup, since a backup that imports without need loses nothing.
 */
#ifndef POLICY_SIGNAL_H
#define POLICY_SIGNAL_H

#include "policy/peer.h"

/* Works out each session's signal, and tells the listeners of those that have changed. */
void signals_update(struct model *m);

#endif
