/* SPDX-License-Identifier: GPL-2.0 */
/* Registers and unregisters the module's generic-netlink family. */
#ifndef SRPCC_NETLINK_H
#define SRPCC_NETLINK_H

int srpcc_netlink_init(void);
void srpcc_netlink_exit(void);

#endif
