/* SPDX-License-Identifier: GPL-2.0 */
/* Turns an UPDATE into edits of the model. */
#ifndef BGP_LEARN_H
#define BGP_LEARN_H

#include "bgp/update.h"
#include "policy/colored.h"

/* @peer is the OPEN of the daemon that sent @update. */
void bgp_learn(struct model *m, struct feed *feed, const struct bgp_open *peer,
	       struct bgp_update *update);

#endif
