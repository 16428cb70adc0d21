// What the adapters of Eigen and CSparse know of task.go.

enum operation { MUL, MUL_TRANS, MUL_MANY, MUL_SPARSE, SOLVE, SOLVE_TRANS, SOLVE_MANY, SOLVE_SPARSE };

enum { MANY_WIDTH = 8 };

// A matrix by columns. An adapter copies it.
typedef struct {
	int rows, cols;
	int *start, *index;
	double *value;
} columns;

#ifdef __cplusplus
extern "C" {
#endif
void *eigen_prepare(columns a, columns b);
void eigen_repeat(void *prepared, int by_rows, int op, long times, double *x, double *y);
void eigen_release(void *prepared);
#ifdef __cplusplus
}
#endif
