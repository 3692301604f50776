/* SPDX-License-Identifier: GPL-2.0 */
/*
 * An item is what a message says about one path: one request of a PCInitiate,
 * PCUpd or PCReq, one report of a PCRpt or one response of a PCRep. The five
 * share their objects, so they share one structure, one reader and one writer.
 * Which objects must be present is for the receiver to judge.
 */
#ifndef PCEP_ITEM_H
#define PCEP_ITEM_H

#include "sr/constraints.h"
#include "sr/protection.h"
#include "lib/text.h"
#include "pcep/route.h"

struct pcep_optional {
	bool present;
	uint32_t value;
};

#define PCEP_SOME(v) ((struct pcep_optional){ true, v })

/* The SRP object, or the RP object of a PCReq and PCRep. */
struct pcep_request_id {
	bool present;
	bool remove;
	uint32_t id;
};

struct pcep_ends {
	struct addr source; /* AF_UNSPEC if absent */
	struct addr endpoint;
};

/* The Path Segment TLV (draft-ietf-pce-sr-path-segment-03 section 4.2). */
struct pcep_psid {
	struct sid sid;
	bool local;
};

/* A binding SID (RFC 9604 section 4). */
struct pcep_binding {
	enum plane plane; /* PLANE_NONE if absent */
	struct sid sid; /* SID_NONE asks the PCC to choose */
	bool cisco; /* carried in Cisco's TLV, not the RFC's */
};

struct pcep_lsp {
	bool present;
	uint32_t plsp_id;
	uint16_t flags; /* enum pcep_lsp_flag */
	enum pcep_oper oper;
	const char *name;
	struct pcep_ends ids;
	uint16_t lsp_id;
	struct pcep_optional error; /* enum pcep_lsp_error */
	struct pcep_optional color;
	struct pcep_optional priority;
	struct pcep_optional enlp;
	struct pcep_optional drop_upon_invalid;
	bool dropping;
	struct pcep_psid psid;
	struct pcep_binding binding;
	struct pcep_binding unbinding; /* a binding that is withdrawn with the R flag */
};

/* The SR Policy association (RFC 9862 section 4), or Juniper's forerunner of it. */
struct pcep_association {
	enum pcep_assoc_type type; /* 0 if absent */
	bool remove;
	struct addr source;
	uint32_t color;
	struct addr endpoint;
	struct cpath_id id;
	struct pcep_optional preference;
	const char *policy_name;
	const char *path_name;
};

/* A bidirectional association (RFC 9059 section 4), of the type for Segment Routing. */
struct pcep_pair {
	uint16_t id; /* 0 if absent */
	bool remove;
	bool reverse;
	bool co_routed;
	struct addr source;
};

struct pcep_vendor {
	struct pcep_optional color;
	struct pcep_optional preference;
};

struct pcep_routes {
	uint32_t count; /* 0 if the message has no such object */
	struct seglist lists[MAX_PATH_LISTS];
};

struct pcep_item {
	struct pcep_request_id srp;
	struct pcep_request_id rp;
	struct pcep_optional pst;
	const struct protection *protection; /* in the SRP or RP object */
	struct pcep_lsp lsp;
	struct pcep_ends end_points;
	struct pcep_association association;
	struct pcep_pair pair;
	uint16_t foreign_association; /* the type of an association that we do not support */
	struct pcep_vendor vendor;
	struct pcep_routes ero; /* in a PCRep without @multipath, the lists are alternatives */
	struct pcep_routes rro;
	enum pcep_route_form form;
	bool multipath; /* the routes come with PATH-ATTRIB objects */
	uint8_t path_oper[MAX_PATH_LISTS]; /* enum pcep_oper of each ERO, with @multipath */
	struct constraints constraints;
	struct functions iro;
	bool no_path;
	enum pcep_code unhandled; /* the error for a PCC's mandatory object that we do not read */
};

/* An item that was read, with the storage that its pointers refer to. */
struct pcep_parsed {
	struct pcep_item item;
	char name[NAME_STRLEN];
	char policy_name[NAME_STRLEN];
	char path_name[NAME_STRLEN];
	struct segment segs[2 * MAX_PATH_LISTS][MAX_LIST_SEGMENTS];
	struct protection_buf protection;
};

/*
 * Takes the next item off @body, whether or not it is valid. After a fault,
 * the item still holds its request's number and PLSP-ID if they could be read.
 */
bool pcep_read_item(struct rd *body, enum pcep_type type, const struct pcep_dialect *dialect,
		    struct pcep_parsed *parsed, struct pcep_fault *fault);
/* Writes a message of one item. */
void pcep_put_item(struct wr *wr, enum pcep_type type, const struct pcep_dialect *dialect,
		   const struct pcep_item *item);
/* Writes an RP or SRP object that holds only the request's ID. */
void pcep_put_request_id(struct wr *wr, bool rp, uint32_t id);

/* Several objects may carry each of these values. These return the one that takes precedence. */
struct pcep_optional pcep_item_color(const struct pcep_item *item);
struct pcep_optional pcep_item_preference(const struct pcep_item *item);
const struct addr *pcep_item_endpoint(const struct pcep_item *item);

/* Sets @form to the chain form that the setup type @pst stands for. False if there is none. */
bool pcep_form_of(const struct codepoints *cp, struct pcep_optional pst, enum chain_form *form);

/* item.c calls these readers and writers, which are in files of their own. */
bool pcep_read_lsp(struct rd *body, const struct codepoints *cp, struct pcep_parsed *parsed,
		   struct pcep_fault *fault);
void pcep_put_lsp(struct wr *wr, const struct codepoints *cp, const struct pcep_lsp *lsp);
bool pcep_read_psid(struct rd *value, const struct codepoints *cp, struct pcep_psid *psid,
		    struct pcep_fault *fault);
void pcep_put_psid(struct wr *wr, const struct codepoints *cp, const struct pcep_psid *psid);
bool pcep_read_association(const struct pcep_object *obj, struct pcep_parsed *parsed,
			   struct pcep_fault *fault);
void pcep_put_associations(struct wr *wr, const struct pcep_item *item);
bool pcep_read_protection(struct rd *tlv, const struct codepoints *cp, struct pcep_parsed *parsed,
			  struct pcep_fault *fault);
void pcep_put_protection(struct wr *wr, const struct codepoints *cp, const struct protection *p);
bool pcep_read_vendor(struct rd *body, struct pcep_vendor *vendor, struct pcep_fault *fault);
void pcep_put_vendor(struct wr *wr, const struct pcep_vendor *vendor);

/* Reads a TLV of one 32-bit field, of which only the first instance counts. */
bool pcep_read_optional(struct rd *value, uint16_t type, struct pcep_optional *field,
			struct pcep_fault *fault);

#endif
