// The replay loop that all adapters share. An Engine has
//
//	Engine(const job &, Basis &)
//	bool factorize()             false on failure; may reorder the Basis
//	double solve(int p, int q)   the three solves of a pivot; returns alpha_p,
//	                             or NaN to try again on fresh factors
//	bool update(int p, int q)    false if the factors must be rebuilt
//	bool due(int updates)        its own rule for refactorizing
#pragma once

#include <algorithm>
#include <chrono>
#include <cmath>
#include <vector>

#include "job.h"

struct Basis {
	std::vector<int> variable; // at each position
	std::vector<int> position; // of each basic variable

	explicit Basis(const job &j) : variable(j.basis, j.basis + j.rows), position(j.rows + j.cols) { reindex(); }

	void reindex() {
		for (size_t p = 0; p < variable.size(); p++) position[variable[p]] = p;
	}
};

template <class Engine> int replay(job &j) try {
	using clock = std::chrono::steady_clock;
	Basis basis(j);
	const auto begin = clock::now();
	Engine engine(j, basis);
	int updates;
	const auto factorize = [&] {
		updates = 0;
		j.factorizations++;
		return engine.factorize();
	};
	if (!factorize()) return JOB_FAILED;
	for (int k = 0; k < j.pivots; j.done = ++k) {
		const int q = j.enter[k];
		int p = basis.position[j.leave[k]];
		double alpha = engine.solve(p, q);
		if (std::isnan(alpha)) {
			if (!factorize()) return JOB_FAILED;
			alpha = engine.solve(p = basis.position[j.leave[k]], q);
		}
		const double error = std::fabs(alpha / j.alpha[k] - 1);
		if (!(error <= j.tolerance)) return JOB_WRONG;
		j.max_error = std::max(j.max_error, error);
		basis.variable[p] = q;
		basis.position[q] = p;

		// An update that a factorization would discard is not made.
		const bool last = k + 1 == j.pivots;
		const bool due = j.interval ? ++updates >= j.interval : engine.due(++updates);
		if (((due && !last) || !engine.update(p, q)) && !factorize()) return JOB_FAILED;
		if (last || (k + 1) % j.lap == 0) {
			const int lap = k / j.lap;
			j.laps[lap] = std::chrono::duration_cast<std::chrono::nanoseconds>(clock::now() - begin).count();
			if (j.limits && j.laps[lap] > j.limits[lap]) return JOB_SLOW;
		}
	}
	return JOB_DONE;
} catch (...) {
	return JOB_FAILED;
}
