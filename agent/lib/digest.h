/* SPDX-License-Identifier: GPL-2.0 */
/* FNV-1a: a cheap fingerprint, for telling whether something has changed. */
#ifndef LIB_DIGEST_H
#define LIB_DIGEST_H

#include "lib/util.h"

#define DIGEST_INIT 0xcbf29ce484222325ULL

static inline uint64_t digest_add(uint64_t digest, const void *bytes, size_t len)
{
	for (size_t i = 0; i < len; i++)
		digest = (digest ^ ((const uint8_t *)bytes)[i]) * 0x100000001b3ULL;
	return digest;
}

#endif
