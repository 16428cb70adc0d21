// lp_solve installs LUSOL without its header, so the calls are declared here.
// Its arrays count from 1.
#pragma once

#ifdef __cplusplus
extern "C" {
#endif

// Only the start of the record, as far as the first real parameters.
typedef struct lusol {
	void *output[4];
	int parameter[33];
	double real_parameter[2];
} lusol;

lusol *LUSOL_create(void *output, int messages, int pivot_model, int update_limit);
void LUSOL_free(lusol *);
unsigned char LUSOL_sizeto(lusol *, int rows, int cols, int entries);
unsigned char LUSOL_assign(lusol *, int *rows, int *cols, double *values, int count, unsigned char triplets);
int LUSOL_factorize(lusol *);
void LU6SOL(lusol *, int mode, double *v, double *w, int *pattern, int *inform);
void LU8RPC(lusol *, int old_column, int new_column, int col, double *v, double *w, int *inform, double *diagonal, double *norm);

enum { PARTIAL_PIVOTING = 0, NO_ROOM = 7 };
enum { SOLVE = 5, SOLVE_TRANSPOSED = 6 };
enum { WAS_NONZERO = 1, SPIKE_IS_PREPARED = 2 };
enum { RANK = 16, FRESH_L = 21, FRESH_U = 22, SIZE_L = 23, SIZE_U = 24 }; // of parameter
enum { LARGEST_MULTIPLIER = 1 };                                          // of real_parameter

#ifdef __cplusplus
}
#endif
