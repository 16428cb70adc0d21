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
#include <memory>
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

template <class Engine> class Replay {
	job &j;
	Basis basis;
	std::unique_ptr<Engine> engine;
	int updates = 0;

	bool factorize() {
		updates = 0;
		j.factorizations++;
		return engine->factorize();
	}

	int pivot(int k) {
		const int q = j.enter[k];
		int p = basis.position[j.leave[k]];
		double alpha = engine->solve(p, q);
		if (std::isnan(alpha)) {
			if (!factorize()) return JOB_FAILED;
			alpha = engine->solve(p = basis.position[j.leave[k]], q);
		}
		const double error = std::fabs(alpha / j.alpha[k] - 1);
		if (!(error <= j.tolerance)) return JOB_WRONG;
		j.max_error = std::max(j.max_error, error);
		basis.variable[p] = q;
		basis.position[q] = p;

		// An update that a factorization would discard is not made, and neither
		// is a factorization that nothing would use.
		const bool due = j.interval ? ++updates >= j.interval : engine->due(++updates);
		const bool updated = !(due && k + 1 < j.pivots) && engine->update(p, q);
		return updated || factorize() ? JOB_RIGHT : JOB_FAILED;
	}

public:
	explicit Replay(job &j) : j(j), basis(j) {}

	int advance(int until) {
		using clock = std::chrono::steady_clock;
		const auto begin = clock::now();
		if (!engine) {
			engine.reset(new Engine(j, basis));
			if (!factorize()) return JOB_FAILED;
		}
		for (; j.done < until; j.done++) {
			if (const int status = pivot(j.done)) return status;
		}
		j.nanoseconds += std::chrono::duration_cast<std::chrono::nanoseconds>(clock::now() - begin).count();
		return JOB_RIGHT;
	}
};

// replay is the body of an adapter.
template <class Engine> int replay(job *j, int until) try {
	if (until == JOB_RELEASE) {
		delete static_cast<Replay<Engine> *>(j->state);
		j->state = nullptr;
		return JOB_RIGHT;
	}
	if (!j->state) j->state = new Replay<Engine>(*j);
	return static_cast<Replay<Engine> *>(j->state)->advance(until);
} catch (...) {
	return JOB_FAILED;
}
