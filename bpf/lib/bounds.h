/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Bounds for the verifier. The optimiser removes a check that it can prove to be
 * needless, or moves it to a copy of the value, and the verifier then refuses the
 * program. These bounds are in assembly, which the optimiser leaves alone.
 */
#ifndef BPF_LIB_BOUNDS_H
#define BPF_LIB_BOUNDS_H

#include <linux/types.h>

/* Returns @index modulo @count, which must be a constant power of two. */
#define bounded_index(index, count)                                              \
	({                                                                       \
		__u64 _index = (index);                                          \
                                                                                 \
		_Static_assert(!((count) & ((count)-1)), "not a power of two");  \
		asm volatile("%0 &= %1" : "+r"(_index) : "i"((__s32)(count)-1)); \
		_index;                                                          \
	})

/*
 * Returns @len, clamped to the constants @min and @max. Check the range in C, and
 * use this only where the length is passed on: once the optimiser has seen that the
 * result equals @len, it may pass @len instead.
 */
#define bounded_len(len, min, max)                                    \
	({                                                            \
		__u64 _len = (len);                                   \
                                                                      \
		asm volatile("if %0 >= %1 goto +1; %0 = %1;"          \
			     "if %0 <= %2 goto +1; %0 = %2"           \
			     : "+r"(_len)                             \
			     : "i"((__s32)(min)), "i"((__s32)(max))); \
		_len;                                                 \
	})

/*
 * Returns @value, as a number that the verifier knows nothing of. A loop that compares with it
 * is then not followed once more for each value that it might have.
 */
#define unbounded(value)                                                               \
	({                                                                             \
		__u64 _copy;                                                           \
                                                                                       \
		asm volatile("%0 = %1; %0 /= 1" : "=&r"(_copy) : "r"((__u64)(value))); \
		_copy;                                                                 \
	})

#endif
