//go:build cgo && (peers || coin)

#include <dlfcn.h>

#include "CoinFactorization.hpp"
#include "CoinIndexedVector.hpp"
#include "replay.h"

// CoinUtils may finish a factorization in LAPACK.
static void use_one_thread() {
	if (void *set = dlsym(RTLD_DEFAULT, "openblas_set_num_threads")) reinterpret_cast<void (*)(int)>(set)(1);
}

namespace {

// CoinFactorization has no rule of its own but a limit on the updates. Clp sets
// that limit by the number of rows.
int clp_interval(int rows) { return std::min(1000, 75 + std::min(rows, 10000) / 50 + std::max(rows - 10000, 0) / 150); }

// Its slack columns hold -1, so it is given -B and -a, which have the same alpha.
class Engine {
	const job &j;
	Basis &basis;
	CoinFactorization factor;
	CoinIndexedVector work, rho, alpha, tau;
	std::vector<int> row, column, permutation, before;
	std::vector<double> value;
	double area = 1, pivot = 0;

	int try_factorize() {
		const int count = value.size(), room = 3 * j.rows + 3 * count + 20000;
		return factor.factorize(j.rows, j.rows, count, room, 2 * room, row.data(), column.data(), value.data(), permutation.data(), area);
	}

public:
	Engine(const job &j, Basis &basis) : j(j), basis(basis), permutation(j.rows) {
		factor.maximumPivots(j.interval ? j.interval : clp_interval(j.rows));
		factor.setPersistenceFlag(1);
		for (CoinIndexedVector *v : {&work, &rho, &alpha, &tau}) v->reserve(j.rows + factor.maximumPivots() + 1);
	}

	bool factorize() {
		row.clear();
		column.clear();
		value.clear();
		for (int p = 0; p < j.rows; p++) {
			for (int q = basis.variable[p], k = j.start[q]; k < j.start[q + 1]; k++) {
				row.push_back(j.index[k]);
				column.push_back(p);
				value.push_back(-j.value[k]);
			}
		}
		const int out_of_memory = -99;
		int status;
		while ((status = try_factorize()) == out_of_memory && area < 1000) area *= 2;
		if (status != 0) return false;
		before = basis.variable;
		for (int p = 0; p < j.rows; p++) basis.variable[permutation[p]] = before[p];
		basis.reindex();
		if (j.sparse) factor.goSparse();
		return true;
	}

	double solve(int p, int q) {
		rho.clear();
		rho.quickInsert(p, 1);
		factor.updateColumnTranspose(&work, &rho);

		tau.clear();
		const int nonzeros = rho.getNumElements(), *from = rho.getIndices();
		for (int k = 0; k < nonzeros; k++) tau.denseVector()[tau.getIndices()[k] = from[k]] = rho.denseVector()[from[k]];
		tau.setNumElements(nonzeros);

		alpha.clear();
		alpha.createPacked(j.start[q + 1] - j.start[q], j.index + j.start[q], j.value + j.start[q]);
		for (int k = 0; k < alpha.getNumElements(); k++) alpha.denseVector()[k] *= -1;
		factor.updateTwoColumnsFT(&work, &alpha, &tau);

		const int *first = alpha.getIndices(), *last = first + alpha.getNumElements(), *at = std::find(first, last, p);
		return pivot = at == last ? 0 : alpha.denseVector()[at - first];
	}

	bool update(int p, int) {
		const int no_room = 3, status = factor.replaceColumn(&work, p, pivot);
		if (status == no_room) area *= 1.5;
		if (status != 0) { // a refusal may leave the workspace dirty
			std::fill_n(work.denseVector(), work.capacity(), 0.0);
			work.setNumElements(0);
		}
		return status == 0;
	}

	bool due(int updates) const { return updates >= factor.maximumPivots(); }
};

} // namespace

int replay_coin(job *j, int until) {
	use_one_thread();
	return replay<Engine>(j, until);
}
