/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Reconciling a class of packets: a rule that selects them, and leads to a table with
 * the class's routes. The kernel tries rules of one priority in the order in which they
 * were added, so that order is kept the same as that of the model's classes.
 */
#ifndef DATAPLANE_SYNC_CLASSIFIER_H
#define DATAPLANE_SYNC_CLASSIFIER_H

#include "dataplane/resource/resource.h"
#include "policy/steer.h"

bool sync_class(struct model *m, struct class *class, struct err *err);
void sync_class_drop(struct model *m, struct class *class);
/* Returns the table that holds the routes of @class. */
uint32_t sync_class_table(const struct class *class);
/* Returns the device of the VRF whose packets the class selects from, or 0. */
uint32_t sync_class_vrf(const struct class *class);

#endif
