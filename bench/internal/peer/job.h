// What Go hands to an adapter, and what comes back.
#pragma once

#ifdef __cplusplus
extern "C" {
#endif

enum { JOB_RIGHT, JOB_WRONG, JOB_FAILED };

typedef struct {
	int rows, cols, pivots;
	// The columns of [A I], packed: variable j is start[j] to start[j+1].
	const int *start, *index;
	const double *value;
	const int *basis;         // rows
	const int *enter, *leave; // pivots
	const double *alpha;      // pivots

	int interval, sparse;
	double tolerance;

	void *state; // the adapter's, from its first step to its release

	long long nanoseconds; // results so far, from here on
	int factorizations, done;
	double max_error;
} job;

// An adapter replays up to the given pivot, or frees its state if that is
// JOB_RELEASE.
typedef int (*adapter)(job *, int until);
enum { JOB_RELEASE = -1 };

int replay_hfactor(job *, int until);
int replay_basiclu(job *, int until);
int replay_coin(job *, int until);
int replay_lusol(job *, int until);

#ifdef __cplusplus
}
#endif
