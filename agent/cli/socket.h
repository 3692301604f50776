/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The control socket: where it is, and what goes over it. Both ends are of one
 * release; scripts use the commands, not this.
 *
 * Each frame is a header and its text. A request is the command's words, each
 * ended by NUL. Its answer is any number of output frames, then the outcome.
 */
#ifndef CLI_SOCKET_H
#define CLI_SOCKET_H

#include <sys/un.h>

#include "lib/err.h"
#include "lib/out.h"

#define CTL_MAX_REQUEST 32768

enum ctl_frame_type {
	CTL_REQUEST = 0x5301,
	CTL_OUTPUT,
	CTL_DONE,
	CTL_FAILED, /* its text is the error message */
};

struct ctl_frame {
	uint32_t type;
	uint32_t len;
	struct out_options options; /* used only in a request */
};

/* Returns $SRPCC_RUN_DIR, or else /run/srpcc. */
const char *ctl_directory(void);
/* Builds the path of the file with @suffix that @service has in this network namespace. */
bool ctl_path(const char *service, const char *suffix, char *path, size_t size, struct err *err);
bool ctl_address(const char *service, struct sockaddr_un *addr, struct err *err);

#endif
