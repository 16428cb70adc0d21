// What Go hands to an adapter, and what comes back.
#pragma once

#ifdef __cplusplus
extern "C" {
#endif

enum { JOB_DONE, JOB_SLOW, JOB_WRONG, JOB_FAILED };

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
	int lap;
	const long long *limits; // nanoseconds, for each lap; may be null

	long long *laps; // results from here on
	int factorizations, done;
	double max_error;
} job;

typedef int (*adapter)(job *);

int replay_hfactor(job *);
int replay_basiclu(job *);
int replay_coin(job *);
int replay_lusol(job *);

#ifdef __cplusplus
}
#endif
