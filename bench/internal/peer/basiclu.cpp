//go:build cgo && (peers || basiclu)

#include <new>

#include "basiclu.h"
#include "replay.h"

namespace {

class Engine {
	const job &j;
	Basis &basis;
	basiclu_object lu;
	// BASICLU's indices may be wider than ours, so right-hand sides and the
	// basis are copied.
	std::vector<lu_int> begin, index, rhs_index;
	std::vector<double> value, rho;
	double pivot = 0;

public:
	Engine(const job &j, Basis &basis) : j(j), basis(basis), begin(j.rows + 1), rhs_index(j.rows), rho(j.rows) {
		if (basiclu_obj_initialize(&lu, j.rows) != BASICLU_OK) throw std::bad_alloc();
	}
	~Engine() { basiclu_obj_free(&lu); }

	bool factorize() {
		index.clear();
		value.clear();
		for (int p = 0; p < j.rows; p++) {
			for (int q = basis.variable[p], k = j.start[q]; k < j.start[q + 1]; k++) {
				index.push_back(j.index[k]);
				value.push_back(j.value[k]);
			}
			begin[p + 1] = index.size();
		}
		return basiclu_obj_factorize(&lu, &begin[0], &begin[1], index.data(), value.data()) == BASICLU_OK;
	}

	double solve(int p, int q) {
		const int first = j.start[q], count = j.start[q + 1] - first;
		std::copy_n(j.index + first, count, rhs_index.begin());
		if (basiclu_obj_solve_for_update(&lu, count, rhs_index.data(), j.value + first, 'N', 1) != BASICLU_OK) return NAN;
		pivot = lu.lhs[p];

		const lu_int row = p;
		if (basiclu_obj_solve_for_update(&lu, 0, &row, nullptr, 'T', 1) != BASICLU_OK) return NAN;
		const lu_int nonzeros = lu.nzlhs;
		for (lu_int k = 0; k < nonzeros; k++) rho[k] = lu.lhs[rhs_index[k] = lu.ilhs[k]];
		return basiclu_obj_solve_sparse(&lu, nonzeros, rhs_index.data(), rho.data(), 'N') == BASICLU_OK ? pivot : NAN;
	}

	bool update(int, int) {
		return basiclu_obj_update(&lu, pivot) == BASICLU_OK && lu.xstore[BASICLU_PIVOT_ERROR] <= 1e-8 &&
		       lu.xstore[BASICLU_NFORREST] < j.rows;
	}

	bool due(int) const { return lu.xstore[BASICLU_UPDATE_COST] > 1; }
};

} // namespace

int replay_basiclu(job *j, int until) { return replay<Engine>(j, until); }
