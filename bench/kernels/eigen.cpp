//go:build cgo && eigen

#include <Eigen/SparseCore>

#include "task.h"

namespace {

using ByColumns = Eigen::SparseMatrix<double>;
using Vector = Eigen::Map<Eigen::VectorXd>;
using Many = Eigen::Map<Eigen::Matrix<double, Eigen::Dynamic, MANY_WIDTH, Eigen::RowMajor>>;

struct Prepared {
	ByColumns a, b;
	Eigen::SparseMatrix<double, Eigen::RowMajor> by_rows;
	Eigen::VectorXd dense;
};

ByColumns copy(columns m) { return Eigen::Map<ByColumns>(m.rows, m.cols, m.start[m.cols], m.start, m.index, m.value); }

template <class Matrix> void dense_task(const Matrix &a, int op, double *x, double *y) {
	const long m = a.rows(), n = a.cols();
	switch (op) {
	case MUL:
		Vector(y, m).noalias() = a * Vector(x, n);
		break;
	case MUL_TRANS:
		Vector(y, n).noalias() = a.transpose() * Vector(x, m);
		break;
	case MUL_MANY:
		Many(y, m, MANY_WIDTH).noalias() = a * Many(x, n, MANY_WIDTH);
		break;
	case SOLVE:
		Vector(y, m) = a.template triangularView<Eigen::Lower>().solve(Vector(x, m));
		break;
	case SOLVE_TRANS:
		Vector(y, m) = a.transpose().template triangularView<Eigen::Upper>().solve(Vector(x, m));
		break;
	case SOLVE_MANY:
		Many(y, m, MANY_WIDTH) = a.template triangularView<Eigen::Lower>().solve(Many(x, m, MANY_WIDTH));
		break;
	}
}

// Eigen has no solve that follows the nonzeros, but its dense one skips zeros.
void sparse_task(Prepared &p, int op, Vector y) {
	y.setZero();
	for (int j = 0; j < p.b.cols(); j++) {
		if (op == MUL_SPARSE) {
			Eigen::SparseVector<double> product = p.a * p.b.col(j);
			y += product;
		} else {
			p.dense = p.b.col(j);
			p.a.triangularView<Eigen::Lower>().solveInPlace(p.dense);
			y += p.dense;
		}
	}
}

} // namespace

void *eigen_prepare(columns a, columns b) { return new Prepared{copy(a), copy(b), copy(a), {}}; }

void eigen_repeat(void *prepared, int by_rows, int op, long times, double *x, double *y) {
	Prepared &p = *static_cast<Prepared *>(prepared);
	while (times--) {
		if (op == MUL_SPARSE || op == SOLVE_SPARSE) {
			sparse_task(p, op, Vector(y, p.a.rows()));
		} else if (by_rows) {
			dense_task(p.by_rows, op, x, y);
		} else {
			dense_task(p.a, op, x, y);
		}
	}
}

void eigen_release(void *prepared) { delete static_cast<Prepared *>(prepared); }
