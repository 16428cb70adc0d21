//go:build cgo && (peers || lusol)

#include <cstdint>
#include <cstring>
#include <new>

#include "lusol.h"
#include "replay.h"

namespace {

enum { BLOCK = 8 };

class Engine {
	const job &j;
	Basis &basis;
	lusol *lu;
	std::vector<double> unit, rho, spike, alpha, rhs, tau, value;
	std::vector<int> row, column, pattern;
	int room = 0;

	// LUSOL's results are dense, so their nonzeros must be listed. Blocks of
	// zeros are passed over whole.
	void list(const std::vector<double> &v) {
		int *out = pattern.data();
		for (int first = 0, size = v.size(); first < size; first += BLOCK) {
			uint64_t bits[BLOCK], any = 0;
			std::memcpy(bits, &v[first], sizeof bits);
			for (uint64_t b : bits) any |= b;
			if (any << 1 == 0) continue;
			for (int k = 0; k < BLOCK; k++) {
				*out = first + k;
				out += bits[k] << 1 != 0;
			}
		}
	}

	int load_and_factorize() {
		return LUSOL_assign(lu, row.data(), column.data(), value.data(), value.size() - 1, 1) ? LUSOL_factorize(lu) : -1;
	}

	bool grow(int entries) { return LUSOL_sizeto(lu, j.rows, j.rows, room = entries); }

public:
	Engine(const job &j, Basis &basis) : j(j), basis(basis), lu(LUSOL_create(nullptr, -1, PARTIAL_PIVOTING, 0)), pattern(j.rows + 1) {
		if (!lu) throw std::bad_alloc();
		for (auto *v : {&unit, &rho, &spike, &alpha, &rhs, &tau}) v->resize((j.rows / BLOCK + 1) * BLOCK);
	}
	~Engine() { LUSOL_free(lu); }

	bool factorize() {
		row.resize(1);
		column.resize(1);
		value.resize(1);
		for (int p = 0; p < j.rows; p++) {
			for (int q = basis.variable[p], k = j.start[q]; k < j.start[q + 1]; k++) {
				row.push_back(j.index[k] + 1);
				column.push_back(p + 1);
				value.push_back(j.value[k]);
			}
		}
		// Ample room spares LUSOL the compaction of its storage.
		const int wanted = 4 * std::max<int>(value.size(), lu->parameter[SIZE_L] + lu->parameter[SIZE_U]) + 20000;
		if (room < wanted && !grow(wanted + wanted / 2)) return false;
		int status;
		while ((status = load_and_factorize()) == NO_ROOM && room < 1 << 28 && grow(2 * room)) {
		}
		// The rank also shows that the record is laid out as declared.
		return status == 0 && lu->parameter[RANK] == j.rows;
	}

	double solve(int p, int q) {
		int inform;
		std::fill(unit.begin(), unit.end(), 0.0);
		unit[p + 1] = 1;
		LU6SOL(lu, SOLVE_TRANSPOSED, rho.data(), unit.data(), nullptr, &inform);
		list(rho);

		// A solve leaves the half-way result, the spike, in its right-hand side.
		std::fill(spike.begin(), spike.end(), 0.0);
		for (int k = j.start[q]; k < j.start[q + 1]; k++) spike[j.index[k] + 1] = j.value[k];
		LU6SOL(lu, SOLVE, spike.data(), alpha.data(), nullptr, &inform);
		list(alpha);

		rhs = rho;
		LU6SOL(lu, SOLVE, rhs.data(), tau.data(), nullptr, &inform);
		list(tau);
		return alpha[p + 1];
	}

	bool update(int p, int) {
		int inform;
		double diagonal, norm;
		LU8RPC(lu, WAS_NONZERO, SPIKE_IS_PREPARED, p + 1, spike.data(), nullptr, &inform, &diagonal, &norm);
		return inform == 0;
	}

	// LUSOL leaves the rule to its caller; this one waits for the factors to
	// grow by half.
	bool due(int) const {
		const int *n = lu->parameter;
		return n[SIZE_L] + n[SIZE_U] > 1.5 * (n[FRESH_L] + n[FRESH_U]);
	}
};

} // namespace

int replay_lusol(job *j, int until) { return replay<Engine>(j, until); }
