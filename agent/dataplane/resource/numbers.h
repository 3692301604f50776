/* SPDX-License-Identifier: GPL-2.0 */
/* The numbers that our objects have in the kernel's own tables. docs/dataplane.md lists them. */
#ifndef DATAPLANE_RESOURCE_NUMBERS_H
#define DATAPLANE_RESOURCE_NUMBERS_H

/* These are far above the numbers that routing daemons use. An object has its base plus its slot. */
#define POLICY_NEXTHOP_BASE 1000000000U
#define MEMBER_NEXTHOP_BASE 1001000000U
#define FAILOVER_NEXTHOP_BASE 1002000000U
#define SERVICE_NEXTHOP_BASE 1003000000U
#define BRANCH_NEXTHOP_BASE 1100000000U
#define STANDBY_TABLE_BASE 998000000U
#define CLASS_TABLE_BASE 999000000U
#define BINDING_TABLE_BASE 1000000000U
#define OWN_GUARD_TABLE 999999997U
#define SENTINEL_TABLE 999999998U
#define GUARD_TABLE 999999999U

/* The priorities of our rules. The kernel's rule for VRFs has 1000, and the main table's 32766. */
#define TABLE_RULE_PRIORITY 900
#define VRF_CLASS_RULE_PRIORITY 950
#define OWN_GUARD_RULE_PRIORITY 1098
#define CLASS_RULE_PRIORITY 1100
#define GUARD_RULE_PRIORITY 32000
#define STANDBY_RULE_PRIORITY 32765

/*
 * The agent's own route lookups carry this mark. A decapsulated packet that is bound for
 * a table carries it XORed with the number of that table.
 */
#define SRPCC_MARK 0x53000000U

#endif
