/* SPDX-License-Identifier: GPL-2.0 */
/* The LSPs in the saved state: their PLSP-IDs, allocated SIDs, and the PCEs' changes to them. */
#ifndef PCC_SAVED_H
#define PCC_SAVED_H

#include "pcc/lsp.h"
#include "policy/pack.h"

struct lsp_saver {
	const struct lsp_table *lsps;
	struct store *store; /* optional */
	struct saver member; /* our registration with that store */
	struct evbuffer *unsaved; /* PLSP-IDs */
};

struct saved_lsp {
	uint32_t plsp_id;
	struct sid allocated;
	const char *creator;
	const char *delegate;
	struct addr headend;
	bool has_association;
	bool has_backup_pst;
	uint32_t heard, silent; /* a bit for each list */
	bool has_spec; /* the path's spec came from a PCE, not from the operator */
	char names[2][NAME_STRLEN];
	struct unpacked_spec buf;
};

/* What an LSP has beside its record, while anything about it is under way. */
struct saved_standing {
	const char *lost_by;
	uint64_t
		lost_ms; /* like the next, on CLOCK_MONOTONIC, which a saved state does not outlive */
	uint64_t expires_ms;
	bool outdated;
	char name[NAME_STRLEN];
};

bool saved_init(struct lsp_saver *saver, const struct lsp_table *lsps);
void saved_fini(struct lsp_saver *saver);
/* Marks @lsp to be written with the next commit, if its record has changed. */
void saved_note(struct lsp_saver *saver, struct lsp *lsp);
void saved_forget(struct lsp_saver *saver, const struct lsp *lsp, bool renamed);
/* Reads a record, and its key into @name, of NAME_STRLEN. False if the record is damaged. */
bool saved_read(const struct record *record, char *name, struct saved_lsp *s);
bool saved_read_standing(const struct record *record, char *name, struct saved_standing *s);

#endif
