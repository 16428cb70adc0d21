//go:build cgo && (peers || highs)

#include "replay.h"
#include "util/HFactor.h"

namespace {

// A solve's result, and the running mean of its density that HFactor wants.
struct Result {
	HVector v;
	double density = 0;

	double note() {
		density += 0.05 * (double(v.count) / v.size - density);
		return v.synthetic_tick;
	}
};

class Engine {
	const job &j;
	Basis &basis;
	HFactor factor;
	Result rho, alpha, tau;
	double solve_ticks = 0;
	bool fresh = true;

public:
	Engine(const job &j, Basis &basis) : j(j), basis(basis) {
		factor.setup(j.cols, j.rows, j.start, j.index, j.value, basis.variable.data());
		for (Result *r : {&rho, &alpha, &tau}) r->v.setup(j.rows);
	}

	bool factorize() {
		factor.refactor_info_.clear(); // the pivot order of another basis is of no use
		const bool regular = factor.build() == 0;
		basis.reindex();
		solve_ticks = 0;
		fresh = true;
		return regular;
	}

	double solve(int p, int q) {
		rho.v.clear();
		rho.v.packFlag = true;
		rho.v.index[rho.v.count++] = p;
		rho.v.array[p] = 1;
		factor.btranCall(rho.v, rho.density);

		alpha.v.clear();
		alpha.v.packFlag = true;
		for (int k = j.start[q]; k < j.start[q + 1]; k++) {
			alpha.v.index[alpha.v.count++] = j.index[k];
			alpha.v.array[j.index[k]] = j.value[k];
		}
		factor.ftranCall(alpha.v, alpha.density);

		tau.v.copy(&rho.v);
		tau.v.synthetic_tick = 0;
		factor.ftranCall(tau.v, tau.density);

		solve_ticks += rho.note() + alpha.note() + tau.note();

		// Like the simplex code of HiGHS, compare the pivot from the column with
		// that from the row.
		double from_row = 0;
		for (int k = j.start[q]; k < j.start[q + 1]; k++) from_row += j.value[k] * rho.v.array[j.index[k]];
		return fresh || std::fabs(from_row / alpha.v.array[p] - 1) <= 1e-7 ? alpha.v.array[p] : NAN;
	}

	bool update(int p, int) {
		HighsInt row = p, hint = 0;
		factor.update(&alpha.v, &rho.v, &row, &hint);
		fresh = false;
		return hint == 0;
	}

	bool due(int updates) const { return updates >= 50 && solve_ticks >= factor.build_synthetic_tick; }
};

} // namespace

int replay_hfactor(job *j, int until) { return replay<Engine>(j, until); }
