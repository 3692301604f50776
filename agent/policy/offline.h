/* SPDX-License-Identifier: GPL-2.0 */
/* The backend of a model that has no kernel under it. */
#ifndef POLICY_OFFLINE_H
#define POLICY_OFFLINE_H

#include "policy/model.h"

/* It accepts everything and forwards nothing. A configuration is checked against it. */
extern const struct backend offline_backend;

#endif
