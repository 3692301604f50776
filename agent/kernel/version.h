/* SPDX-License-Identifier: GPL-2.0 */
/* What only the kernel's version can tell. */
#ifndef KERNEL_VERSION_H
#define KERNEL_VERSION_H

#include <sys/utsname.h>

#include "lib/err.h"

/* False, with the reason, if the eBPF programs would not be safe on @kernel. */
bool version_is_usable(const struct utsname *kernel, struct err *why);
/* Whether eBPF can make the offloads forget a tunnel that it has removed. */
bool version_forgets_tunnels(const struct utsname *kernel);
/* Whether seg6local does PSP, and NEXT-CSID for End.X. An older one may accept and ignore them. */
bool version_has_psp(const struct utsname *kernel);
bool version_has_ua(const struct utsname *kernel);

#endif
