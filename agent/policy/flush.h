/* SPDX-License-Identifier: GPL-2.0 */
/* Emptying the model, in an order that deletes each object before those that it holds. */
#ifndef POLICY_FLUSH_H
#define POLICY_FLUSH_H

#include "policy/model.h"

void model_flush_paths(struct model *m);
/* Deletes every object, and returns the node to its defaults. */
void model_flush(struct model *m);

#endif
