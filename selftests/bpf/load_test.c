// SPDX-License-Identifier: GPL-2.0
/*
 * Every program, as each supported compiler builds it, passes this kernel's verifier, and
 * does so with enough margin that the next compiler's will too.
 */
#include "lib/harness.h"

#include <ctype.h>

#include <bpf/bpf.h>
#include <bpf/libbpf.h>

#define STACK_LIMIT 512
#define STACK_SPARE 64
#define FRAME_UNIT 32 /* Linux 6.1 rounds each frame up to this; later kernels to 16 */
#define STEP_LIMIT 1000000
#define STEP_SPARE (STEP_LIMIT * 3 / 4)
#define MAX_FUNCTIONS 256
#define LOG_STATISTICS 4

/* The functions of one loaded program, in the order of their code. */
struct functions {
	const struct bpf_insn *code;
	size_t count;
	size_t start[MAX_FUNCTIONS + 1];
	unsigned long frame[MAX_FUNCTIONS];
};

static bool is_call(const struct bpf_insn *insn)
{
	return insn->code == (BPF_JMP | BPF_CALL) && insn->src_reg == BPF_PSEUDO_CALL;
}

static bool is_called(const struct bpf_insn *code, size_t len, size_t at)
{
	for (size_t i = 0; i < len; i++)
		if (is_call(&code[i]) && i + 1 + code[i].imm == at)
			return true;
	return false;
}

/*
 * Reads the frame of function @n from the verifier's log. Older kernels list them all, as in
 * "stack depth 24+120+8". Newer ones have a line for each, as in "subprog 1 (...) ... stack 120".
 */
static bool read_frame(const char *log, size_t n, unsigned long *frame)
{
	const char *at;
	char line[32];

	snprintf(line, sizeof(line), "\nsubprog %zu ", n);
	at = strstr(log, line);
	if (at) {
		at = strstr(at, " stack ");
		if (at)
			*frame = strtoul(at + strlen(" stack "), NULL, 10);
		return at;
	}
	at = strstr(log, "stack depth ");
	if (!at)
		return false;
	at += strlen("stack depth ");
	for (size_t i = 0; i < n; i++) {
		at += strspn(at, "0123456789");
		if (*at != '+')
			return false;
		at++;
	}
	*frame = strtoul(at, NULL, 10);
	return isdigit(*at);
}

/* Returns false unless the log has a frame for each function of the code, and no more. */
static bool read_functions(const struct bpf_program *prog, const char *log, struct functions *f)
{
	const size_t len = bpf_program__insn_cnt(prog);
	unsigned long extra;

	*f = (struct functions){ bpf_program__insns(prog) };
	for (size_t at = 0; at < len && f->count < MAX_FUNCTIONS; at++) {
		if (at && !is_called(f->code, len, at))
			continue;
		if (!read_frame(log, f->count, &f->frame[f->count]))
			return false;
		f->start[f->count++] = at;
	}
	f->start[f->count] = len;
	return !read_frame(log, f->count, &extra);
}

/* The stack that the deepest chain of calls from function @n takes. */
static unsigned long stack_from(const struct functions *f, size_t n) /* NOLINT(misc-no-recursion) */
{
	const unsigned long own = (MAX(f->frame[n], 1) + FRAME_UNIT - 1) / FRAME_UNIT * FRAME_UNIT;
	unsigned long deepest = 0;

	for (size_t at = f->start[n]; at < f->start[n + 1]; at++) {
		for (size_t callee = 0; is_call(&f->code[at]) && callee < f->count; callee++) {
			if (f->start[callee] == at + 1 + f->code[at].imm) {
				const unsigned long below = stack_from(f, callee);

				deepest = MAX(deepest, below);
			}
		}
	}
	return own + deepest;
}

FIXTURE(compiler)
{
	struct bpf_object *object;
};

FIXTURE_VARIANT(compiler)
{
	const char *name;
};

FIXTURE_VARIANT_ADD(compiler, oldest){ "clang-14" };
FIXTURE_VARIANT_ADD(compiler, newest){ "clang-19" };

FIXTURE_SETUP(compiler)
{
}

FIXTURE_TEARDOWN(compiler)
{
	bpf_object__close(self->object);
}

TEST_F(compiler, every_program_loads_with_room_to_spare)
{
	static char logs[32][16384];
	struct bpf_program *prog;
	char path[PATH_MAX];
	size_t count = 0;

	snprintf(path, sizeof(path), "%s/%s/srpcc.linked.o", getenv("BUILD") ?: "build",
		 variant->name);
	if (access(path, R_OK))
		SKIP(return, "this system has no %s", variant->name);
	self->object = bpf_object__open(path);
	ASSERT_NE(NULL, self->object);
	bpf_object__for_each_program(prog, self->object) {
		ASSERT_LT(count, ARRAY_SIZE(logs));
		bpf_program__set_log_level(prog, LOG_STATISTICS);
		bpf_program__set_log_buf(prog, logs[count++], sizeof(*logs));
	}
	EXPECT_EQ(0, bpf_object__load(self->object));

	count = 0;
	bpf_object__for_each_program(prog, self->object) {
		const char *log = logs[count++], *processed = strstr(log, "processed ");
		struct functions functions;
		unsigned long stack, steps;

		ASSERT_TRUE(bpf_program__fd(prog) >= 0 || *log) TH_LOG("the load ended early");
		ASSERT_TRUE(processed && read_functions(prog, log, &functions)) TH_LOG("%s", log);
		stack = stack_from(&functions, 0);
		steps = strtoul(processed + strlen("processed "), NULL, 10);
		TH_LOG("%s: %lu octets of stack, %lu steps", bpf_program__name(prog), stack, steps);
		EXPECT_LE(stack, STACK_LIMIT - STACK_SPARE);
		EXPECT_LE(steps, STEP_LIMIT - STEP_SPARE);
	}
}

TEST_HARNESS_MAIN
